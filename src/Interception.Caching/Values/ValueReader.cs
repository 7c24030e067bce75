using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;

namespace Interception.Caching;

/// <summary>Reads what a <see cref="ValueWriter"/> wrote, and throws on bytes that do not fit the types.</summary>
internal sealed class ValueReader(byte[] bytes, KnownTypes known, Serializers serializers)
{
    private List<object>? _objects;
    private List<Type>? _types;
    private Dictionary<string, string>? _serializerByType;
    private Dictionary<Type, Layout>? _layouts;
    private int _position;
    private int _depth;

    public bool IsAtEnd => _position == bytes.Length;

    /// <exception cref="TypeLoadException">
    /// The value holds a type, or was written by a serializer, that is not known here.
    /// </exception>
    public object? Read(Type declared)
    {
        if (++_depth > ValueWriter.MaxDepth)
        {
            throw new InvalidDataException();
        }

        var underlying = Nullable.GetUnderlyingType(declared);
        var value = declared.IsValueType && underlying is null
            ? LayoutOf(declared).Read(this)
            : ReadOptional(underlying ?? declared);
        _depth--;
        return value;
    }

    public T ReadBits<T>()
        where T : unmanaged => MemoryMarshal.Read<T>(Take(Unsafe.SizeOf<T>()));

    public int ReadNumber()
    {
        var number = 0;
        for (var shift = 0; shift < 32; shift += 7)
        {
            var next = ReadBits<byte>();
            number |= (next & 0x7F) << shift;
            if (next <= 0x7F)
            {
                return number;
            }
        }

        throw new InvalidDataException();
    }

    /// <summary>
    /// Reads a number of items. Each takes a byte at least, so a damaged entry cannot ask for much memory.
    /// </summary>
    public int ReadLength()
    {
        var length = ReadNumber();
        return length <= bytes.Length - _position ? length : throw new InvalidDataException();
    }

    public ReadOnlySpan<byte> ReadBlock() => Take(ReadNumber());

    public string ReadText()
    {
        var (length, encoding) = Math.DivRem(ReadNumber(), 2);
        var text = Take(length);
        return encoding == 1 ? new(MemoryMarshal.Cast<byte, char>(text)) : Encoding.UTF8.GetString(text);
    }

    /// <summary>Reads which types the values that follow were serialized as. All others are copies of fields.</summary>
    public void ReadSerializerNames()
    {
        _serializerByType = [];
        for (var left = ReadLength(); left > 0; left--)
        {
            _serializerByType.Add(ReadText(), ReadText());
        }
    }

    private Layout LayoutOf(Type type)
    {
        if (_serializerByType is null)
        {
            return Layouts.Of(type);
        }

        if (!(_layouts ??= []).TryGetValue(type, out var layout))
        {
            _layouts[type] = layout = _serializerByType.TryGetValue(TypeNames.Full(type), out var name)
                ? Serializer(type, name)
                : Layouts.Of(type);
        }

        return layout;
    }

    private SerializedLayout Serializer(Type type, string name) =>
        serializers.For(type) is { } own && own.SerializerName == name ? own : throw new TypeLoadException();

    private object? ReadOptional(Type declared) => ReadBits<ValueKind>() switch
    {
        ValueKind.Null => null,
        ValueKind.Declared => ReadObject(declared),
        ValueKind.OtherType when ReadType(declared) is var type && type.IsAssignableTo(declared) => ReadObject(type),
        ValueKind.Repeated when _objects?[ReadNumber()] is { } earlier && declared.IsInstanceOfType(earlier) => earlier,
        _ => throw new InvalidDataException(),
    };

    private object ReadObject(Type type)
    {
        var value = LayoutOf(type).Read(this);
        if (value is not (string or ValueType))
        {
            (_objects ??= []).Add(value);
        }

        return value;
    }

    private Type ReadType(Type declared)
    {
        _types ??= [];
        var number = ReadNumber();
        if (number == _types.Count)
        {
            _types.Add(known.Find(ReadBits<Guid>(), declared) ?? throw new TypeLoadException());
        }

        return _types[number];
    }

    private ReadOnlySpan<byte> Take(int count)
    {
        var taken = bytes.AsSpan(_position, count);
        _position += count;
        return taken;
    }
}
