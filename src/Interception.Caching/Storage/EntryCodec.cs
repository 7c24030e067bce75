using System.Numerics;

namespace Interception.Caching;

/// <summary>
/// Writes and reads the entries of one method. An entry holds the format's version, the time of storing, the stamp (the
/// versions of its tags), and the result. If serializers wrote a part of the result, their names stand before it and a
/// checksum after it.
/// </summary>
internal sealed class EntryCodec(Type result, TimeSpan lifetime, bool isResultSensitive, Serializers serializers)
{
    // Appended to the stamp of an entry that has serialized parts. A release that knows no serializers then sees a
    // stamp that does not match, and takes the entry for evicted.
    private const string SerializedMark = "+serialized";

    private readonly KnownTypes _known = new();

    /// <exception cref="NotCopyableException">The value cannot be stored whole.</exception>
    public (byte[] Bytes, bool IsSensitive) Write(object? value, string stamp, DateTimeOffset now, long maxBytes)
    {
        var body = new ValueWriter(serializers, maxBytes, _known);
        body.Write(value, result);

        var isSerialized = body.UsedSerializers.Count > 0;
        var entry = new ValueWriter();
        entry.WriteBits(Format.EntryVersion);
        entry.WriteBits(now.UtcTicks);
        entry.WriteText(isSerialized ? stamp + SerializedMark : stamp);
        if (isSerialized)
        {
            entry.WriteNamesOf(body.UsedSerializers);
        }

        entry.Append(body.Written);
        if (isSerialized)
        {
            entry.WriteBits(Checksum(entry.Written));
        }

        var isSensitive = isResultSensitive || TypeSurvey.Of(result).IsSensitive || body.HasMetSensitiveType;
        return (entry.Written.ToArray(), isSensitive);
    }

    /// <summary>
    /// Reads the result from an entry. Returns false if the entry has expired or been evicted, and throws if it is
    /// damaged.
    /// </summary>
    public bool TryRead(byte[] entry, string stamp, DateTimeOffset now, out object? value)
    {
        value = null;
        var reader = new ValueReader(entry, _known, serializers);
        if (reader.ReadBits<byte>() != Format.EntryVersion)
        {
            throw new InvalidDataException();
        }

        if (now.UtcTicks - reader.ReadBits<long>() >= lifetime.Ticks)
        {
            return false;
        }

        var stored = reader.ReadText();
        if (stored == stamp)
        {
            value = reader.Read(result);
        }
        else if (stored == stamp + SerializedMark)
        {
            value = ReadSerialized(entry, reader);
        }
        else
        {
            return false;
        }

        return reader.IsAtEnd ? true : throw new InvalidDataException();
    }

    private static uint Checksum(ReadOnlySpan<byte> bytes)
    {
        var sum = uint.MaxValue;
        for (; bytes.Length >= sizeof(ulong); bytes = bytes[sizeof(ulong)..])
        {
            sum = BitOperations.Crc32C(sum, BitConverter.ToUInt64(bytes));
        }

        foreach (var last in bytes)
        {
            sum = BitOperations.Crc32C(sum, last);
        }

        return sum;
    }

    // The checksum is tested first, since a serializer may take damaged bytes for another value.
    private object? ReadSerialized(byte[] entry, ValueReader reader)
    {
        if (Checksum(entry.AsSpan(..^sizeof(uint))) != BitConverter.ToUInt32(entry.AsSpan(^sizeof(uint)..)))
        {
            throw new InvalidDataException();
        }

        reader.ReadSerializerNames();
        var value = reader.Read(result);
        reader.ReadBits<uint>();
        return value;
    }
}
