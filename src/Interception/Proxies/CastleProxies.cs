using Castle.DynamicProxy;

namespace Interception;

/// <summary>Recognises the Castle proxies that other libraries make.</summary>
internal static class CastleProxies
{
    /// <summary>The full name of the attribute by which Autofac.Extras.DynamicProxy chooses interceptors.</summary>
    public const string InterceptAttribute = "Autofac.Extras.DynamicProxy.InterceptAttribute";

    /// <summary>The interface by which Castle knows its proxies, and which it refuses to proxy again.</summary>
    public static Type Mark => typeof(IProxyTargetAccessor);

    /// <summary>Whether the Castle in this process can intercept a method that takes a <c>Span&lt;T&gt;</c>.</summary>
    public static bool PassesRefStructs => Mark.Assembly.GetName().Version!.Major >= 6;

    public static bool IsProxyType(Type type) => Mark.IsAssignableFrom(type);

    /// <summary>The object behind any number of proxies that have a target.</summary>
    public static object Innermost(object instance)
    {
        while (instance is IProxyTargetAccessor proxy && proxy.DynProxyGetTarget() is { } target && target != instance)
        {
            instance = target;
        }

        return instance;
    }

    /// <summary>The base class of a class proxy. Any other type is returned as it is.</summary>
    public static Type ProxiedClass(Type type) =>
        IsProxyType(type) && type.BaseType is { } parent && parent != typeof(object) ? parent : type;
}
