using System.Reflection;
using System.Security.Cryptography;

namespace Interception.Caching;

/// <summary>One cached method, with its class and type arguments closed: it makes a call's key and tags.</summary>
internal sealed class CachedMethod
{
    private readonly byte[] _identity = [];
    private readonly (int Position, string Name, Type Type)[] _keyed;
    private readonly TagTemplate[] _tags = [];

    public CachedMethod(Type target, MethodInfo method, Type result, Metadata metadata, CacheAttribute marker)
    {
        Name = $"{TypeNames.Short(target)}.{method.Name}";
        Lifetime = TimeSpan.FromSeconds(marker.Seconds);
        LongestWait = TimeSpan.FromSeconds(marker.WaitSeconds);
        Codec = new(result, Lifetime, metadata.ReturnValue.Has<SensitiveAttribute>());
        _keyed = [.. CacheChecks.KeyedParameters(method, metadata).Select(keyed => (keyed.Position, keyed.Name ?? "", CacheChecks.TypeOf(keyed)))];

        // Start-up has made the same checks, but could not know the type arguments.
        Obstacle = CacheChecks.OfTypes(method, result, metadata, marker)?.Cause;
        if (Obstacle is null)
        {
            _identity = Identify(target, method, result);
            _tags = [.. marker.Tags.Select(tag => new TagTemplate(tag, method))];
        }
    }

    public string Name { get; }

    public TimeSpan Lifetime { get; }

    public TimeSpan LongestWait { get; }

    public EntryCodec Codec { get; }

    /// <summary>Why no call of it can be cached, or null.</summary>
    public string? Obstacle { get; }

    /// <summary>Null if the arguments give no key or no tag, which is then logged.</summary>
    public (string Key, string[] Tags)? Address(string registration, Arguments arguments, ICacheKeyContributor[] contributors, CacheLog log)
    {
        var writer = new ValueWriter();
        writer.WriteBlock(_identity);
        writer.WriteText(registration);
        writer.WriteNumber(contributors.Length);
        foreach (var contributor in contributors)
        {
            writer.WriteText(Proxy.GetOriginalType(contributor).ToString());
            writer.Write(contributor.GetKeyPart(), typeof(string));
        }

        var culprit = "";
        try
        {
            foreach (var (position, name, type) in _keyed)
            {
                culprit = name;
                writer.Write(arguments.Get<object?>(position), type);
            }

            return (Format.EntryKey(writer), [.. _tags.Select(tag => tag.Render(arguments))]);
        }
        catch (UnfaithfulException error)
        {
            log.NotCached(Name, $"the argument '{culprit}' has no faithful key: {error.Message}");
        }
        catch (Exception error)
        {
            log.NotCached(Name, "its arguments could not be read for the key or a tag", error);
        }

        return null;
    }

    // The fingerprints keep a deployment away from the entries of one whose types differ.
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

    // As it is declared, since Find(T) and Find(int) have the same parameters once T is int.
    private static string SignatureOf(MethodInfo method)
    {
        var declared = Layouts.DefinitionOf(method.DeclaringType!).GetMemberWithSameMetadataDefinitionAs(method);
        return string.Join(',', ((MethodInfo)declared).GetParameters().Select(parameter => $"{TypeNames.Full(parameter.ParameterType)} {parameter.Name}"));
    }
}
