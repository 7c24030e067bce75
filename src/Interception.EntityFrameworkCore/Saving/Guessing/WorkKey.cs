using System.Runtime.CompilerServices;

namespace Interception.EntityFrameworkCore;

/// <summary>
/// Where a piece of work goes, such as one property of one entity. Only work for the same key can repeat it.
/// </summary>
/// <param name="Owner">Compared by identity, since an entity may define its own equality.</param>
/// <param name="Member">Compared by value.</param>
internal readonly record struct WorkKey(object? Owner, object? Member)
{
    public bool Equals(WorkKey other) => ReferenceEquals(Owner, other.Owner) && Equals(Member, other.Member);

    public override int GetHashCode() => HashCode.Combine(RuntimeHelpers.GetHashCode(Owner), Member);
}
