using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata;
using Microsoft.EntityFrameworkCore.Update;

namespace Interception.EntityFrameworkCore;

/// <summary>What EF knows of one property of one entity at one time.</summary>
internal readonly record struct PropertyState(
    object? Current, object? Original, bool IsModified, bool IsTemporary, bool IsConceptualNull)
{
    public static PropertyState Of(IUpdateEntry entry, IProperty property) => new(
        ValueCopy.Of(property, entry.GetCurrentValue(property)),
        OriginalOf(entry, property),
        entry.IsModified(property),
        entry.HasTemporaryValue(property),
        entry.IsConceptualNull(property));

    public static PropertyState AsStored(IUpdateEntry entry, IProperty property)
    {
        var stored = entry.CanHaveOriginalValue(property)
            ? entry.GetOriginalValue(property)
            : entry.GetCurrentValue(property);
        return new(stored, OriginalOf(entry, property), IsModified: false, IsTemporary: false, IsConceptualNull: false);
    }

    /// <summary>
    /// The original value, or null if EF keeps none. A new entity has none: what EF shows for it only follows its
    /// current value.
    /// </summary>
    public static object? OriginalOf(IUpdateEntry entry, IProperty property) =>
        HasOriginal(entry, property) ? entry.GetOriginalValue(property) : null;

    public static bool HasOriginal(IUpdateEntry entry, IProperty property) =>
        entry.EntityState != EntityState.Added && entry.CanHaveOriginalValue(property);

    public bool Matches(IUpdateEntry entry, IProperty property)
    {
        var comparer = property.GetValueComparer();
        return IsModified == entry.IsModified(property)
            && comparer.Equals(Current, entry.GetCurrentValue(property))
            && comparer.Equals(Original, OriginalOf(entry, property));
    }
}
