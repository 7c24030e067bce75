using System.Collections.Concurrent;

namespace Interception.Caching;

/// <summary>
/// The types that may stand in for a declared one in a method's stored results: those that the method has returned in
/// this process, and the usual collections. So no type is ever loaded, or made, because of a name in the distributed
/// cache.
/// </summary>
internal sealed class KnownTypes
{
    private readonly ConcurrentDictionary<Guid, Type> _byFingerprint = [];

    public void Add(Type type) => _byFingerprint[TypeSurvey.Of(type).Fingerprint] = type;

    public Type? Find(Guid fingerprint, Type declared) =>
        _byFingerprint.GetValueOrDefault(fingerprint)
        ?? UsualFor(declared).FirstOrDefault(type => TypeSurvey.Of(type).Fingerprint == fingerprint);

    private static Type[] UsualFor(Type declared) => declared.GenericTypeArguments switch
    {
        _ when !Layouts.IsCollectionInterface(declared) => [],
        [var item] =>
            [typeof(List<>).MakeGenericType(item), item.MakeArrayType(), typeof(HashSet<>).MakeGenericType(item)],
        [var key, var value] => [typeof(Dictionary<,>).MakeGenericType(key, value)],
        _ => [],
    };
}
