namespace Interception;

/// <summary>
/// All that a proxy type depends on. Containers that agree on it share the type, whatever their chains are.
/// </summary>
/// <param name="RealType">The class as the user wrote it.</param>
/// <param name="RuntimeType">
/// The class that is subclassed or forwarded to: the real one, or someone else's proxy for it.
/// </param>
/// <param name="BaseType">What the proxy type derives from.</param>
/// <param name="Intercepted">The methods that go through a chain. Generated code knows each by its index here.</param>
internal sealed record ProxyShape(Type RealType, Type RuntimeType, Type BaseType, ClassMethod[] Intercepted)
{
    /// <summary>
    /// Whether it passes calls on to a second object. Otherwise it is a subclass, and calls its base class.
    /// </summary>
    public bool Forwards { get; init; }

    /// <summary>
    /// The methods that cannot go through a chain, but whose calls on the object have to be known as self-calls.
    /// </summary>
    public ClassMethod[] OnlyTracked { get; init; } = [];

    /// <summary>Whether its constructors take the scope, and attach the object to it.</summary>
    public bool AttachesItself { get; init; }

    /// <summary>Whether reflection finds the real class's members on the proxy type by inheritance.</summary>
    public bool InheritsReal => RealType.IsAssignableFrom(BaseType);

    public bool Equals(ProxyShape? other) =>
        other is not null
        && (RealType, RuntimeType, BaseType) == (other.RealType, other.RuntimeType, other.BaseType)
        && Forwards == other.Forwards
        && (OnlyTracked.Length, AttachesItself) == (other.OnlyTracked.Length, other.AttachesItself)
        && Intercepted.Select(KeyOf).SequenceEqual(other.Intercepted.Select(KeyOf));

    public override int GetHashCode() => HashCode.Combine(RuntimeType, Forwards, Intercepted.Length);

    private static MethodKey KeyOf(ClassMethod method) => MethodKey.Of(method.Info);
}
