using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;

namespace Interception.Caching;

/// <summary>Reads what a <see cref="ValueWriter"/> wrote, and throws on bytes that do not fit the types.</summary>
internal sealed class ValueReader(byte[] bytes, KnownTypes known)
{
    private List<object>? _objects;
    private List<Type>? _types;
    private int _position;
    private int _depth;

    public bool IsAtEnd => _position == bytes.Length;

    /// <exception cref="TypeLoadException">The value holds a type that is not known here.</exception>
    public object? Read(Type declared)
    {
        if (++_depth > ValueWriter.MaxDepth)
        {
            throw new InvalidDataException();
        }

        var underlying = Nullable.GetUnderlyingType(declared);
        var value = declared.IsValueType && underlying is null ? Layouts.Of(declared).Read(this) : ReadOptional(underlying ?? declared);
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

    /// <summary>A number of items. Each takes a byte at least, so a damaged entry cannot ask for much memory.</summary>
    public int ReadLength() => ReadNumber() is var length && length <= bytes.Length - _position ? length : throw new InvalidDataException();

    public ReadOnlySpan<byte> ReadBlock() => Take(ReadNumber());

    public string ReadText()
    {
        var (length, encoding) = Math.DivRem(ReadNumber(), 2);
        return encoding == 1 ? new(MemoryMarshal.Cast<byte, char>(Take(length))) : Encoding.UTF8.GetString(Take(length));
    }

    private object? ReadOptional(Type declared) => ReadBits<Presence>() switch
    {
        Presence.Null => null,
        Presence.Declared => ReadObject(declared),
        Presence.OtherType when ReadType(declared) is var type && type.IsAssignableTo(declared) => ReadObject(type),
        Presence.Repeated when _objects?[ReadNumber()] is { } earlier && declared.IsInstanceOfType(earlier) => earlier,
        _ => throw new InvalidDataException(),
    };

    private object ReadObject(Type type)
    {
        var value = Layouts.Of(type).Read(this);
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
