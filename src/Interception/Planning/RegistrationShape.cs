namespace Interception;

/// <summary>How a container supplies a class: all that the choice of a proxy depends on.</summary>
/// <param name="RuntimeType">The object's type: the real class, or someone else's proxy for it.</param>
/// <param name="IsConstructed">Whether the container calls the constructor itself.</param>
/// <param name="Services">The types that it is exposed as.</param>
internal sealed record RegistrationShape(Type RuntimeType, bool IsConstructed, Type[] Services)
{
    /// <summary>Whether the container disposes the object, or hands it to a release handler.</summary>
    public bool IsOwned { get; init; } = true;

    /// <summary>Whether the container can only be given a type to construct, so that a woven class or its proxy has to attach itself.</summary>
    public bool IsConstructedByType { get; init; }

    /// <summary>False for an object that a framework keeps as it has made it.</summary>
    public bool CanBeWrapped { get; init; } = true;

    /// <summary>Whether its hooks are to be used, even if the class is woven only for where no proxy reaches.</summary>
    public bool PrefersHooks { get; init; }

    /// <summary>What the planner has chosen for this shape.</summary>
    public HookUse Hooks { get; init; }

    public bool Equals(RegistrationShape? other) =>
        other is not null
        && RuntimeType == other.RuntimeType
        && (IsConstructed, IsOwned, CanBeWrapped, PrefersHooks) == (other.IsConstructed, other.IsOwned, other.CanBeWrapped, other.PrefersHooks)
        && IsConstructedByType == other.IsConstructedByType
        && Services.SequenceEqual(other.Services);

    public override int GetHashCode() => HashCode.Combine(RuntimeType, IsConstructed, Services.Length);
}
