using System.Buffers;
using Microsoft.Extensions.Caching.Hybrid;

namespace Interception.Caching;

/// <summary>A value as the block of bytes that the application's serializer makes of it.</summary>
internal abstract class SerializedLayout(Type type, Type serializer) : Layout(type)
{
    public string TypeName { get; } = TypeNames.Full(type);

    /// <summary>
    /// The serializer's class. It is stored with the bytes, so that no other class of serializer is given them.
    /// </summary>
    public string SerializerName { get; } = TypeNames.Full(serializer);

    /// <summary>
    /// Whether a node without the serializer would copy the type's fields, and so may have entries with it.
    /// </summary>
    public bool CouldBeCopied { get; } = TypeObstacle.In(type) is null;

    public override void Write(object value, ValueWriter writer) => writer.WriteSerialized(this, Serialize(value).Span);

    public override object Read(ValueReader reader) => Deserialize(reader.ReadBlock().ToArray());

    /// <summary>
    /// Whether an object of a derived type would come back as that type, and not cut down to this one.
    /// </summary>
    /// <remarks>
    /// The framework's hidden subclasses, such as that of <c>IPAddress.Loopback</c>, have nothing of their own to lose.
    /// </remarks>
    public bool KeepsTypeOf(object value) =>
        Layouts.IsHiddenInFramework(value.GetType()) || Deserialize(Serialize(value)).GetType() == value.GetType();

    protected abstract ReadOnlyMemory<byte> Serialize(object value);

    protected abstract object Deserialize(ReadOnlyMemory<byte> bytes);
}

/// <summary>Calls the serializer of <typeparamref name="T"/> for code that knows the type only at run time.</summary>
internal sealed class SerializedLayout<T>(IHybridCacheSerializer<T> serializer)
    : SerializedLayout(typeof(T), Proxy.GetOriginalType(serializer))
{
    protected override ReadOnlyMemory<byte> Serialize(object value)
    {
        var bytes = new ArrayBufferWriter<byte>();
        serializer.Serialize((T)value, bytes);
        return bytes.WrittenMemory;
    }

    protected override object Deserialize(ReadOnlyMemory<byte> bytes) =>
        (object?)serializer.Deserialize(new(bytes))
        ?? throw new InvalidDataException($"{TypeNames.Short(serializer.GetType())} gave null.");
}
