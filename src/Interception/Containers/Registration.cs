using System.Reflection;

namespace Interception;

/// <summary>
/// One of a container's registrations, as an adapter describes it. Two descriptions of the same one are equal.
/// </summary>
internal abstract class Registration
{
    /// <summary>
    /// The class that is constructed, the instance's type, the type that a factory declares, or an open generic.
    /// </summary>
    public abstract Type DeclaredType { get; }

    /// <summary>The types that it is exposed as, with or without a key.</summary>
    public abstract Type[] Services { get; }

    public abstract ProvidedBy ProvidedBy { get; }

    public abstract Lifetime Lifetime { get; }

    public abstract RegistrationRole Role { get; }

    /// <summary>
    /// The constructors of which the container calls the longest that it can. Empty if it goes by anything else, or has
    /// arguments for it.
    /// </summary>
    public virtual ConstructorInfo[] Constructors => [];

    /// <summary>Whether another library may put a proxy of its own around the object.</summary>
    public virtual bool MayGetForeignProxy => false;

    /// <summary>
    /// Whether it is a factory that is known to do nothing but resolve its declared class, and so makes no object of
    /// its own.
    /// </summary>
    public virtual bool IsAlias => false;

    /// <summary>The feature module that registered it.</summary>
    public virtual DiscoveredModule? Module => null;

    /// <summary>The module that registered it, which may also be a plain one.</summary>
    public virtual Type? RegisteredBy => null;

    /// <summary>The real class, as far as it is known before an object is made.</summary>
    public Type Class =>
        Proxy.GetOriginalType(DeclaredType) is var type && type != typeof(object)
            ? type
            : Services.FirstOrDefault(type);

    /// <summary>What makes it the same registration.</summary>
    protected abstract object Identity { get; }

    /// <summary>Gets an object from this very registration, without decorators.</summary>
    public abstract object Resolve(IServiceProvider provider);

    public sealed override bool Equals(object? obj) => obj is Registration other && Identity.Equals(other.Identity);

    public sealed override int GetHashCode() => Identity.GetHashCode();
}
