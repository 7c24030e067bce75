using System.Reflection;

namespace Interception;

/// <summary>
/// Identifies a method's declaration, whichever type it was reflected from and however it was closed.
/// </summary>
internal readonly struct MethodKey(Type declaringType, MemberInfo member) : IEquatable<MethodKey>
{
    // Not its token, since a native program has none.
    private readonly MemberInfo _member = member;

    public Type DeclaringType => declaringType;

    public static bool operator ==(MethodKey one, MethodKey other) => one.Equals(other);

    public static bool operator !=(MethodKey one, MethodKey other) => !one.Equals(other);

    public static MethodKey Of(MethodInfo method) => new(method.DeclaringType!, method);

    /// <summary>The key that a member has in common across all closed forms of its generic class.</summary>
    public static MethodKey OfDefinition(MemberInfo member) => new(Types.Definition(member.DeclaringType!), member);

    /// <summary>The key that a virtual method has in common with all of its overrides.</summary>
    public static MethodKey OfSlot(MethodInfo method) =>
        Of((method.Attributes & MethodAttributes.NewSlot) != 0 ? method : method.GetBaseDefinition());

    public bool Equals(MethodKey other) =>
        DeclaringType == other.DeclaringType && _member.HasSameMetadataDefinitionAs(other._member);

    public override bool Equals(object? obj) => obj is MethodKey other && Equals(other);

    public override int GetHashCode() => HashCode.Combine(DeclaringType, _member.Name);
}
