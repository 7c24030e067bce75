namespace Interception;

/// <summary>Looks through proxies, and makes marked objects for unit tests.</summary>
public static partial class Proxy
{
    /// <summary>The real class of an object, whether or not it is a proxy.</summary>
    public static Type GetOriginalType(object instance)
    {
        ArgumentNullException.ThrowIfNull(instance);
        return GetOriginalType(instance as Type ?? CastleProxies.Innermost(instance).GetType());
    }

    /// <summary>The real class of a proxy type. Any other type is returned as it is.</summary>
    public static Type GetOriginalType(Type type)
    {
        ArgumentNullException.ThrowIfNull(type);
        return ProxyType.Find(type)?.RealType ?? CastleProxies.ProxiedClass(type);
    }

    /// <summary>
    /// The target of a forwarding proxy, or else the object itself. <c>Equals</c> needs it, since a shell's fields are
    /// empty.
    /// </summary>
    internal static T Reveal<T>(T instance) =>
        instance is not null
        && ProxyType.Find(instance.GetType())?.ReceiverField.GetValue(instance) is Receiver { Target: T target }
            ? target
            : instance;
}
