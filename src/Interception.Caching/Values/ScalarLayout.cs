namespace Interception.Caching;

/// <summary>
/// A value that holds no others. It is written bit for bit, so a decimal keeps its scale and a time its kind.
/// </summary>
internal sealed class ScalarLayout(Type type, Action<object, ValueWriter> write, Func<ValueReader, object> read)
    : Layout(type)
{
    private static readonly Dictionary<Type, ScalarLayout> Known = new[]
    {
        Bits<bool>(), Bits<char>(), Bits<byte>(), Bits<sbyte>(), Bits<short>(), Bits<ushort>(),
        Bits<int>(), Bits<uint>(), Bits<long>(), Bits<ulong>(),
        Bits<Int128>(), Bits<UInt128>(), Bits<Half>(), Bits<float>(), Bits<double>(), Bits<decimal>(),
        Bits<Guid>(), Bits<DateTime>(), Bits<DateOnly>(), Bits<TimeOnly>(), Bits<TimeSpan>(),
        Of<string>((text, writer) => writer.WriteText(text), reader => reader.ReadText()),
        Of<byte[]>((bytes, writer) => writer.WriteBlock(bytes), reader => reader.ReadBlock().ToArray()),
        Of<DateTimeOffset>(WriteTime, reader => new(reader.ReadBits<long>(), reader.ReadBits<TimeSpan>())),
        Of<Uri>(WriteUri, ReadUri),
    }.ToDictionary(layout => layout.Type);

    public static ScalarLayout? For(Type type)
    {
        if (!type.IsEnum)
        {
            return Known.GetValueOrDefault(type);
        }

        // Unboxing an enum gives its number.
        var number = Known[type.GetEnumUnderlyingType()];
        return new(type, number.Write, reader => Enum.ToObject(type, number.Read(reader)));
    }

    public override void Write(object value, ValueWriter writer) => write(value, writer);

    public override object Read(ValueReader reader) => read(reader);

    private static ScalarLayout Bits<T>()
        where T : unmanaged => Of<T>((value, writer) => writer.WriteBits(value), reader => reader.ReadBits<T>());

    private static ScalarLayout Of<T>(Action<T, ValueWriter> write, Func<ValueReader, T> read)
        where T : notnull => new(typeof(T), (value, writer) => write((T)value, writer), reader => read(reader));

    private static void WriteTime(DateTimeOffset time, ValueWriter writer)
    {
        writer.WriteBits(time.Ticks);
        writer.WriteBits(time.Offset);
    }

    private static Uri ReadUri(ValueReader reader) =>
        new(reader.ReadText(), reader.ReadBits<bool>() ? UriKind.Absolute : UriKind.Relative);

    private static void WriteUri(Uri uri, ValueWriter writer)
    {
        var copy = new Uri(uri.OriginalString, uri.IsAbsoluteUri ? UriKind.Absolute : UriKind.Relative);
        if (copy.ToString() != uri.ToString())
        {
            throw new NotCopyableException("a Uri was made with options that its text does not show");
        }

        writer.WriteText(uri.OriginalString);
        writer.WriteBits(uri.IsAbsoluteUri);
    }
}
