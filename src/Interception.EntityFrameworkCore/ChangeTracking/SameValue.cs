using System.Runtime.CompilerServices;

namespace Interception.EntityFrameworkCore;

/// <summary>Compares strings and structs by value, and other objects by identity.</summary>
internal sealed class SameValue : IEqualityComparer<object?>
{
    public static IEqualityComparer<object?> Comparer { get; } = new SameValue();

    bool IEqualityComparer<object?>.Equals(object? x, object? y) =>
        x is ValueType or string ? x.Equals(y) : ReferenceEquals(x, y);

    int IEqualityComparer<object?>.GetHashCode(object value) =>
        value is ValueType or string ? value.GetHashCode() : RuntimeHelpers.GetHashCode(value);
}
