using Microsoft.EntityFrameworkCore.Metadata;
using Microsoft.EntityFrameworkCore.Update;

namespace Interception.EntityFrameworkCore;

/// <summary>
/// A property as it was before hooks ran, and as they left it. A value that someone has changed since then stays.
/// </summary>
internal sealed record PropertyUndo(IProperty Property, PropertyState Before, PropertyState After)
{
    public bool MovesEntity => Property.IsForeignKey() && !AreEqual(Before.Current, After.Current);

    /// <summary>Whether the hooks have changed the value, and it is still theirs.</summary>
    public bool IsChangeInPlace(IUpdateEntry entry) =>
        !AreEqual(Before.Current, After.Current) && AreEqual(entry.GetCurrentValue(Property), After.Current);

    public void RestoreOriginal(IUpdateEntry entry)
    {
        var isStillAsLeft = PropertyState.HasOriginal(entry, Property)
            && AreEqual(entry.GetOriginalValue(Property), After.Original);
        if (isStillAsLeft && !AreEqual(Before.Original, After.Original))
        {
            entry.SetOriginalValue(Property, Before.Original);
        }
    }

    public void RestoreCurrent(IUpdateEntry entry)
    {
        if (!IsChangeInPlace(entry))
        {
            return;
        }

        var restored = entry.ToEntityEntry().Property(Property);
        restored.CurrentValue = ValueCopy.Of(Property, Before.Current);
        if (Before.IsTemporary)
        {
            restored.IsTemporary = true;
        }
    }

    public void RestoreModified(IUpdateEntry entry)
    {
        if (Before.IsModified)
        {
            entry.SetPropertyModified(Property);
            return;
        }

        // Clearing the flag also resets the value, which would lose a change that is not the hooks'.
        var stored = entry.CanHaveOriginalValue(Property) ? entry.GetOriginalValue(Property) : Before.Current;
        if (entry.IsModified(Property) && AreEqual(entry.GetCurrentValue(Property), stored))
        {
            entry.ToEntityEntry().Property(Property).IsModified = false;
        }
    }

    private bool AreEqual(object? x, object? y) => Property.GetValueComparer().Equals(x, y);
}
