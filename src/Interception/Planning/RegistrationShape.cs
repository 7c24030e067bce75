namespace Interception;

/// <summary>How a container supplies a class: all that the choice of a proxy depends on.</summary>
/// <param name="RuntimeType">The object's type: the real class, or someone else's proxy for it.</param>
/// <param name="IsConstructed">Whether the container calls the constructor itself.</param>
/// <param name="Services">The types that it is exposed as.</param>
internal sealed record RegistrationShape(Type RuntimeType, bool IsConstructed, Type[] Services)
{
    /// <summary>Whether the container disposes the object, or hands it to a release handler.</summary>
    public bool IsOwned { get; init; } = true;

    public bool Equals(RegistrationShape? other) =>
        other is not null
        && RuntimeType == other.RuntimeType
        && IsConstructed == other.IsConstructed
        && IsOwned == other.IsOwned
        && Services.SequenceEqual(other.Services);

    public override int GetHashCode() => HashCode.Combine(RuntimeType, IsConstructed, Services.Length);
}
