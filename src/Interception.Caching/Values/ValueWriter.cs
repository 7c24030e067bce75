using System.Buffers;
using System.Runtime.InteropServices;
using System.Text;

namespace Interception.Caching;

/// <summary>
/// Writes values so that no two that differ give the same bytes. It throws rather than leave anything out.
/// </summary>
/// <param name="serializers">Null to copy the fields of every value.</param>
/// <param name="maxBytes">More than this is refused.</param>
/// <param name="known">Learns the types that are met, if the bytes are to be read again.</param>
internal sealed class ValueWriter(
    Serializers? serializers = null, long maxBytes = int.MaxValue, KnownTypes? known = null)
{
    public const int MaxDepth = 128;

    public const string TooLarge = "it is larger than HybridCacheOptions.MaximumPayloadBytes allows";

    private const int Unfinished = -1;

    private readonly ArrayBufferWriter<byte> _bytes = new();
    private Dictionary<object, int>? _objects;
    private List<Type>? _types;
    private List<SerializedLayout>? _usedSerializers;
    private int _finished;
    private int _depth;

    public ReadOnlySpan<byte> Written => _bytes.WrittenSpan;

    /// <summary>
    /// Whether a value was of another type than the declared one, and that type has something sensitive in it.
    /// </summary>
    public bool HasMetSensitiveType { get; private set; }

    /// <summary>
    /// The serializers that have written a part. No byte shows where, so a reader has to be given their names.
    /// </summary>
    public IReadOnlyList<SerializedLayout> UsedSerializers => _usedSerializers ?? (IReadOnlyList<SerializedLayout>)[];

    /// <exception cref="NotCopyableException">The value cannot be written whole.</exception>
    public void Write(object? value, Type declared)
    {
        if (++_depth > MaxDepth)
        {
            throw new NotCopyableException($"it is more than {MaxDepth} objects deep");
        }

        var underlying = Nullable.GetUnderlyingType(declared);
        if (declared.IsValueType && underlying is null)
        {
            (serializers?.For(declared) ?? Layouts.Of(declared)).Write(value!, this);
        }
        else if (value is null)
        {
            WriteBits(ValueKind.Null);
        }
        else if (value is string or ValueType)
        {
            WriteWithType(value, underlying ?? declared);
        }
        else
        {
            WriteOnce(value, declared);
        }

        _depth--;
    }

    public void WriteBits<T>(T value)
        where T : unmanaged => Append(MemoryMarshal.AsBytes(new ReadOnlySpan<T>(in value)));

    /// <summary>Writes a number in as few bytes as it needs: seven bits a byte, lowest first.</summary>
    public void WriteNumber(int number)
    {
        for (; number > 0x7F; number >>= 7)
        {
            WriteBits((byte)(number | 0x80));
        }

        WriteBits((byte)number);
    }

    public void WriteBlock(ReadOnlySpan<byte> bytes)
    {
        WriteNumber(bytes.Length);
        Append(bytes);
    }

    public void WriteSerialized(SerializedLayout serializer, ReadOnlySpan<byte> bytes)
    {
        if (!(_usedSerializers ??= []).Contains(serializer))
        {
            _usedSerializers.Add(serializer);
        }

        WriteBlock(bytes);
    }

    public void WriteNamesOf(IReadOnlyList<SerializedLayout> used)
    {
        WriteNumber(used.Count);
        foreach (var serializer in used)
        {
            WriteText(serializer.TypeName);
            WriteText(serializer.SerializerName);
        }
    }

    /// <summary>Writes bytes that another writer has made, with no length before them.</summary>
    public void Append(ReadOnlySpan<byte> bytes)
    {
        if ((long)_bytes.WrittenCount + bytes.Length > maxBytes)
        {
            throw new NotCopyableException(TooLarge);
        }

        _bytes.Write(bytes);
    }

    // UTF-8 cannot hold half of a surrogate pair. The lowest bit of the length says which encoding follows.
    public void WriteText(string text)
    {
        var isWide = text.AsSpan().ContainsAnyInRange('\uD800', '\uDFFF');
        var bytes = isWide ? MemoryMarshal.AsBytes(text.AsSpan()) : Encoding.UTF8.GetBytes(text);
        WriteNumber(checked(bytes.Length * 2) + (isWide ? 1 : 0));
        Append(bytes);
    }

    private void WriteOnce(object value, Type declared)
    {
        _objects ??= new(ReferenceEqualityComparer.Instance);
        if (_objects.TryAdd(value, Unfinished))
        {
            WriteWithType(value, declared);
            _objects[value] = _finished++;
            return;
        }

        var number = _objects[value];
        if (number == Unfinished)
        {
            throw new NotCopyableException($"{TypeNames.Short(value.GetType())} is part of a cycle");
        }

        WriteBits(ValueKind.Repeated);
        WriteNumber(number);
    }

    private void WriteWithType(object value, Type declared)
    {
        var layout = serializers?.For(value, declared) ?? Layouts.Of(value.GetType());
        WriteBits(layout.Type == declared ? ValueKind.Declared : ValueKind.OtherType);
        if (layout.Type != declared)
        {
            WriteType(layout.Type);
        }

        HasMetSensitiveType |= layout.Type != value.GetType() && TypeSurvey.Of(value.GetType()).IsSensitive;
        layout.Write(value, this);
    }

    private void WriteType(Type type)
    {
        _types ??= [];
        if (_types.IndexOf(type) is >= 0 and var number)
        {
            WriteNumber(number);
            return;
        }

        if ((serializers is null ? TypeObstacle.In(type) : serializers.ObstacleIn(type)) is { } obstacle)
        {
            throw new NotCopyableException(obstacle.ToString());
        }

        var survey = TypeSurvey.Of(type);
        WriteNumber(_types.Count);
        WriteBits(survey.Fingerprint);
        HasMetSensitiveType |= survey.IsSensitive;
        _types.Add(type);
        known?.Add(type);
    }
}
