namespace Interception;

/// <summary>All that a proxy type depends on. Containers that agree on it share the type, whatever their chains are.</summary>
/// <param name="RealType">The class as the user wrote it.</param>
/// <param name="RuntimeType">The class that is subclassed or forwarded to: the real one, or someone else's proxy for it.</param>
/// <param name="Kind">Subclass or forwarding.</param>
/// <param name="BaseType">What the proxy type derives from.</param>
/// <param name="Slots">The intercepted methods.</param>
internal sealed record ProxyShape(Type RealType, Type RuntimeType, ProxyKind Kind, Type BaseType, ClassMethod[] Slots)
{
    /// <summary>The methods that cannot go through a chain, but whose calls on the object have to be known as self-calls.</summary>
    public ClassMethod[] Enclosed { get; init; } = [];

    /// <summary>Whether its constructors take the scope, and attach the object to it.</summary>
    public bool AttachesItself { get; init; }

    /// <summary>Whether reflection finds the real class's members on the proxy type by inheritance.</summary>
    public bool InheritsReal => RealType.IsAssignableFrom(BaseType);

    public bool Equals(ProxyShape? other) =>
        other is not null
        && (RealType, RuntimeType, Kind, BaseType) == (other.RealType, other.RuntimeType, other.Kind, other.BaseType)
        && (Enclosed.Length, AttachesItself) == (other.Enclosed.Length, other.AttachesItself)
        && Slots.Select(slot => MethodKey.Of(slot.Info)).SequenceEqual(other.Slots.Select(slot => MethodKey.Of(slot.Info)));

    public override int GetHashCode() => HashCode.Combine(RuntimeType, Kind, Slots.Length);
}
