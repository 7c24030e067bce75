namespace Interception.EntityFrameworkCore;

/// <summary>
/// A property, field or state that hooks have set on an entity. Whatever a later run sets it to takes its place.
/// </summary>
internal sealed class ChangedValue(
    Attribution attribution, WorkKey key, string description, PutBackOrder order, Func<PutBackTarget, bool> trySet)
    : HookWork(attribution, key, description)
{
    public override PutBackOrder Order => order;

    /// <summary>
    /// The change, if the same input should always give the property the same value. Null for a time or a Guid, and for
    /// a field or a state.
    /// </summary>
    public PropertyUndo? Comparable { get; init; }

    public override int CountDifferences(HookWork other)
    {
        if (Comparable is not { } mine || ((ChangedValue)other).Comparable is not { } theirs)
        {
            return 0;
        }

        var startsAlike = ValueCopy.AreEqual(mine.Property, mine.Before.Current, theirs.Before.Current);
        return startsAlike && !ValueCopy.AreEqual(mine.Property, mine.After.Current, theirs.After.Current) ? 1 : 0;
    }

    // A key holds one value, so a later one always takes this one's place.
    public override void MarkAsOnceOnly()
    {
    }

    public override ValueTask<bool> TryPutBackAsync(PutBackTarget target) => new(trySet(target));
}
