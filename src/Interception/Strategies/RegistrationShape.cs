namespace Interception;

/// <summary>How a container supplies a class: all that the choice of a strategy depends on.</summary>
/// <param name="RuntimeType">The object's type: the real class, or someone else's proxy for it.</param>
/// <param name="IsConstructed">Whether the container calls the constructor itself.</param>
/// <param name="Services">The types that it is exposed as.</param>
internal sealed record RegistrationShape(Type RuntimeType, bool IsConstructed, Type[] Services)
{
    /// <summary>Whether the container disposes the object, or hands it to a release handler.</summary>
    public bool IsOwned { get; init; } = true;

    /// <summary>
    /// Whether the container can only be given a type to construct, so that a woven class or its proxy has to attach
    /// itself.
    /// </summary>
    public bool IsConstructedByType { get; init; }

    /// <summary>False for an object that a framework keeps as it has made it.</summary>
    public bool CanBeWrapped { get; init; } = true;

    /// <summary>Whether the class's woven code is to be used, even if it is only on standby.</summary>
    public bool PrefersWeaving { get; init; }

    public bool Equals(RegistrationShape? other) =>
        other is not null
        && RuntimeType == other.RuntimeType
        && (IsConstructed, IsConstructedByType) == (other.IsConstructed, other.IsConstructedByType)
        && IsOwned == other.IsOwned
        && (CanBeWrapped, PrefersWeaving) == (other.CanBeWrapped, other.PrefersWeaving)
        && Services.SequenceEqual(other.Services);

    public override int GetHashCode() => HashCode.Combine(RuntimeType, IsConstructed, Services.Length);
}
