namespace Interception.Caching;

/// <summary>The entries of one method: the format's version, the time of storing, the versions of the tags, and the result.</summary>
internal sealed class EntryCodec(Type result, TimeSpan lifetime, bool isResultSensitive)
{
    private readonly KnownTypes _known = new();

    /// <exception cref="UnfaithfulException">The value cannot be stored whole.</exception>
    public (byte[] Bytes, bool IsSensitive) Write(object? value, string stamp, DateTimeOffset now, long maxBytes)
    {
        var writer = new ValueWriter(maxBytes, _known);
        writer.WriteBits(Format.EntryVersion);
        writer.WriteBits(now.UtcTicks);
        writer.WriteText(stamp);
        writer.Write(value, result);
        return (writer.Written.ToArray(), isResultSensitive || TypeSurvey.Of(result).IsSensitive || writer.HasMetSensitiveType);
    }

    /// <summary>False if the entry has expired or been evicted. It throws if the entry cannot be read.</summary>
    public bool TryRead(byte[] entry, string stamp, DateTimeOffset now, out object? value)
    {
        value = null;
        var reader = new ValueReader(entry, _known);
        if (reader.ReadBits<byte>() != Format.EntryVersion)
        {
            throw new InvalidDataException();
        }

        if (now.UtcTicks - reader.ReadBits<long>() >= lifetime.Ticks || reader.ReadText() != stamp)
        {
            return false;
        }

        value = reader.Read(result);
        return reader.IsAtEnd ? true : throw new InvalidDataException();
    }
}
