using System.Buffers;
using System.Diagnostics.CodeAnalysis;
using System.Text;
using System.Text.Json;
using Google.Protobuf;
using Microsoft.Extensions.Caching.Hybrid;

namespace Interception.Aspects.Tests.Caching;

// begin-snippet: caching-serializer
public sealed class JsonElementSerializer : IHybridCacheSerializer<JsonElement>
{
    public JsonElement Deserialize(ReadOnlySequence<byte> source) => JsonElement.Parse(source.ToArray());

    public void Serialize(JsonElement value, IBufferWriter<byte> target) => target.Write(JsonSerializer.SerializeToUtf8Bytes(value));
}
// end-snippet

public sealed class ProtobufSerializer<T> : IHybridCacheSerializer<T>
    where T : IMessage<T>, new()
{
    public T Deserialize(ReadOnlySequence<byte> source) => new MessageParser<T>(() => new()).ParseFrom(source);

    public void Serialize(T value, IBufferWriter<byte> target) => value.WriteTo(target);
}

public sealed class ProtobufFactory : IHybridCacheSerializerFactory
{
    // It throws for a type that is no message, as a careless factory would.
    public bool TryCreateSerializer<T>([NotNullWhen(true)] out IHybridCacheSerializer<T>? serializer)
    {
        serializer = (IHybridCacheSerializer<T>)Activator.CreateInstance(typeof(ProtobufSerializer<>).MakeGenericType(typeof(T)))!;
        return true;
    }
}

public class TextSerializer<T>(Func<T, string> show, Func<string, T> parse) : IHybridCacheSerializer<T>
{
    public T Deserialize(ReadOnlySequence<byte> source) => parse(Encoding.UTF8.GetString(source));

    public void Serialize(T value, IBufferWriter<byte> target) => Encoding.UTF8.GetBytes(show(value), target);
}

public sealed class AnyAsJson<T>() : TextSerializer<T>(value => JsonSerializer.Serialize(value), text => JsonSerializer.Deserialize<T>(text)!);
