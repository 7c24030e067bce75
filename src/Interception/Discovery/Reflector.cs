using System.Reflection;

namespace Interception;

/// <summary>
/// Reads the effective attributes of any class, registered or not, under the container's rules. It takes proxy types
/// too.
/// </summary>
public sealed class Reflector
{
    private readonly Planner _planner;

    internal Reflector(Planner planner) => _planner = planner;

    /// <summary>The metadata of a class.</summary>
    /// <exception cref="InterceptionException">One of its attributes, composites or rules fails.</exception>
    public Metadata For(Type type) => Read(type).Class.Metadata;

    /// <summary>The metadata of a method, which includes its class's.</summary>
    /// <param name="type">The class.</param>
    /// <param name="method">The method as the class, a base class, an interface or a proxy type declares it.</param>
    /// <exception cref="ArgumentException">The class has no such method.</exception>
    /// <exception cref="InterceptionException">One of its attributes, composites or rules fails.</exception>
    public Metadata For(Type type, MethodInfo method)
    {
        ArgumentNullException.ThrowIfNull(method);
        var found = Read(type);
        var key = MethodKey.OfSlot(method);
        var isProxyMethod = ProxyType.Find(method.DeclaringType!) is not null;
        var match = isProxyMethod
            ? found.Methods.FirstOrDefault(candidate => candidate.Info.ToString() == method.ToString())
            : found.Methods.FirstOrDefault(own => own.Method.Declarations.Select(MethodKey.OfSlot).Contains(key));
        if (match is not null)
        {
            return match.Metadata;
        }

        if (isProxyMethod || key.DeclaringType == typeof(object))
        {
            return found.Class.Metadata;
        }

        throw new ArgumentException(
            $"{Names.Of(method.DeclaringType!, method)} is not a method of {Names.Full(found.Class.Type)}.",
            nameof(method));
    }

    /// <summary>The methods that a marker on the class covers.</summary>
    /// <exception cref="InterceptionException">One of its attributes, composites or rules fails.</exception>
    public IReadOnlyList<MethodInfo> MethodsOf(Type type) =>
    [
        .. from method in Read(type).Methods
           where method.Method.LeftOutBecause is null && !method.Metadata.Entries.Any(ExcludesMethod)
           select method.Info,
    ];

    private static bool ExcludesMethod(MetadataEntry entry) =>
        entry is { Attribute: NoInterceptAttribute, Level: MetadataLevel.Method };

    private ClassMetadata Read(Type type)
    {
        var found = _planner.MetadataOf(Proxy.GetOriginalType(type));
        return found.Problems.Count == 0 ? found : throw new InterceptionException(found.Problems);
    }
}
