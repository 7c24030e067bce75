using System.Reflection;
using System.Security.Cryptography;

namespace Interception.Caching;

/// <summary>One cached method, with its class and type arguments closed: it makes a call's key and tags.</summary>
internal sealed class CachedMethod
{
    private readonly byte[] _identity = [];
    private readonly (int Position, string Name, Type Type)[] _keyed;
    private readonly TagTemplate[] _tags = [];
    private readonly CacheStore _store;

    public CachedMethod(
        Type target, MethodInfo method, Type result, Metadata metadata, CacheAttribute marker, CacheStore store)
    {
        _store = store;
        Info = method;
        Marker = marker;
        Name = $"{TypeNames.Short(target)}.{method.Name}";
        Cultures = marker.HasDecidedOnCulture ? null : new(Name, store.Log);
        Lifetime = TimeSpan.FromSeconds(marker.Seconds);
        LongestWait = TimeSpan.FromSeconds(marker.WaitSeconds);
        Codec = new(result, Lifetime, metadata.ReturnValue.Has<SensitiveAttribute>(), store.Serializers);
        _keyed =
        [
            .. CacheChecks.KeyedParameters(method, metadata)
                .Select(keyed => (keyed.Position, keyed.Name ?? "", CacheChecks.TypeOf(keyed))),
        ];

        // Start-up has made the same checks, but could not know the type arguments.
        var refusal = CacheChecks.OfTypes(method, result, metadata, store.Serializers)
            ?? CacheChecks.OfTags(method, metadata, marker);
        Obstacle = refusal is null ? null : $"{refusal.Cause}. {refusal.Fix.TrimEnd('.')}";
        if (Obstacle is null)
        {
            _identity = Identify(target, method, result);
            _tags = [.. marker.Tags.Select(tag => new TagTemplate(tag, method))];
        }
    }

    public MethodInfo Info { get; }

    public CacheAttribute Marker { get; }

    public string Name { get; }

    /// <summary>
    /// Warns of a hit in another culture. Null if the marker says whether the result depends on the culture.
    /// </summary>
    public FillCultures? Cultures { get; }

    public TimeSpan Lifetime { get; }

    public TimeSpan LongestWait { get; }

    public EntryCodec Codec { get; }

    /// <summary>Why no call of this method can be cached, or null.</summary>
    public string? Obstacle { get; }

    /// <summary>
    /// The key and the tags of one call. Null if the arguments cannot give them, which is then logged.
    /// </summary>
    public CallAddress? Address(string registration, Arguments arguments, ICacheKeyContributor[] contributors)
    {
        var writer = new ValueWriter(_store.Serializers);
        writer.WriteBlock(_identity);
        writer.WriteText(registration);
        writer.WriteNumber(contributors.Length);
        foreach (var contributor in contributors)
        {
            writer.WriteText(Proxy.GetOriginalType(contributor).ToString());
            writer.Write(contributor.GetKeyPart(), typeof(string));
        }

        var startLength = writer.Written.Length;
        try
        {
            var key = FinishKey(writer, arguments);
            var hasOtherKey = writer.UsedSerializers is [_, ..] used
                && used.All(serializer => serializer.CouldBeCopied);
            var otherKey = hasOtherKey ? KeyWithoutSerializers(writer.Written[..startLength], arguments) : null;
            return new(key, otherKey, TagsOf(arguments));
        }
        catch (NotCopyableException error)
        {
            _store.Log.NotCached(Name, error.Message);
        }
        catch (Exception error)
        {
            _store.Log.NotCached(Name, "its arguments could not be read for the key or a tag", error);
        }

        return null;
    }

    private Tag[] TagsOf(Arguments arguments) => _tags is [] ? [] : [.. RenderTags(arguments)];

    private IEnumerable<Tag> RenderTags(Arguments arguments) =>
        _tags.SelectMany(template => template.Render(arguments), (template, text) => new Tag(template.Text, text));

    private string FinishKey(ValueWriter writer, Arguments arguments)
    {
        foreach (var (position, name, type) in _keyed)
        {
            try
            {
                writer.Write(arguments.Get<object?>(position), type);
            }
            catch (NotCopyableException error)
            {
                throw new NotCopyableException($"the argument '{name}' has no faithful key: {error.Message}");
            }
        }

        if (Marker.VaryByCulture)
        {
            var (formats, texts) = FillCultures.Current;
            writer.WriteText(formats);
            writer.WriteText(texts);
        }

        if (writer.UsedSerializers.Count > 0)
        {
            writer.WriteNamesOf(writer.UsedSerializers);
        }

        return Format.EntryKey(writer);
    }

    // The key that the call had before an argument's type got a serializer, so that entries from then still open.
    private string? KeyWithoutSerializers(ReadOnlySpan<byte> start, Arguments arguments)
    {
        var writer = new ValueWriter();
        writer.Append(start);
        try
        {
            return FinishKey(writer, arguments);
        }
        catch (NotCopyableException)
        {
            return null;
        }
    }

    // The start of every key of this method. It holds the fingerprints of the types, so that a deployment whose types
    // have changed does not read the old entries.
    private byte[] Identify(Type target, MethodInfo method, Type result)
    {
        var writer = new ValueWriter();
        writer.WriteText(TypeNames.Full(target));
        writer.WriteText(TypeNames.Full(method.DeclaringType!));
        writer.WriteText(method.Name);
        writer.WriteText(string.Join(',', method.GetGenericArguments().Select(TypeNames.Full)));
        writer.WriteText(SignatureOf(method));
        writer.WriteText(TypeNames.Full(result));
        writer.WriteBits(TypeSurvey.Of(result).Fingerprint);
        foreach (var (position, _, type) in _keyed)
        {
            writer.WriteNumber(position);
            writer.WriteBits(TypeSurvey.Of(type).Fingerprint);
        }

        return SHA256.HashData(writer.Written);
    }

    // The signature as it is declared, since Find(T) and Find(int) have the same parameters once T is int.
    private static string SignatureOf(MethodInfo method)
    {
        var declared = Layouts.DefinitionOf(method.DeclaringType!).GetMemberWithSameMetadataDefinitionAs(method);
        var parameters = ((MethodInfo)declared).GetParameters()
            .Select(parameter => $"{TypeNames.Full(parameter.ParameterType)} {parameter.Name}");
        return string.Join(',', parameters);
    }
}
