using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata;
using Microsoft.EntityFrameworkCore.Update;

namespace Interception.EntityFrameworkCore;

/// <summary>Reads what hooks did to an entity that the context already had, just before that is taken back.</summary>
internal sealed class ChangedValues(IUpdateAdapter tracker, EntityUndo undo, Attribution attribution)
{
    private readonly IUpdateEntry _entry = undo.Entry;
    private readonly string _type = undo.Entry.EntityType.ShortName();

    public IEnumerable<ChangedValue> Read()
    {
        var values = undo.Fields.Select(OfField).ToList();
        if (undo.After is not (EntityState.Deleted or EntityState.Detached))
        {
            values.AddRange(undo.Properties.Where(property => property.IsChangeInPlace(_entry)).Select(OfProperty));
        }

        // An entity becomes modified by its properties.
        if (undo.After != undo.Before && (undo.Before, undo.After) != (EntityState.Unchanged, EntityState.Modified))
        {
            var state = new ChangedState(tracker, undo);
            var description = $"a change of state of {_type}";
            values.Add(new(attribution, new(_entry, null), description, PutBackOrder.State, state.TrySet));
        }

        return values;
    }

    // A value that differs at each run, so that comparing it says nothing.
    private static bool DiffersAtEachRun(PropertyState value) =>
        value.IsTemporary || value.Current is DateTime or DateTimeOffset or Guid;

    private ChangedValue OfField(IFieldChange change) => new(
        attribution,
        new WorkKey(change.Owner, change.Field),
        $"a change inside {_type}",
        PutBackOrder.Field,
        target => target.Tracks(_entry) && change.TryRedo());

    private ChangedValue OfProperty(PropertyUndo change)
    {
        var link = PrincipalLink.Of(tracker, _entry, change.Property);
        var description = $"a change to {_type}.{change.Property.Name}";
        var key = new WorkKey(_entry, change.Property);
        return new(attribution, key, description, PutBackOrder.Property, target => TrySet(change, link, target))
        {
            Comparable = DiffersAtEachRun(change.After) ? null : change,
        };
    }

    private bool TrySet(PropertyUndo change, PrincipalLink? link, PutBackTarget target)
    {
        if (!target.Tracks(_entry))
        {
            return false;
        }

        var (property, current) = (change.Property, _entry.GetCurrentValue(change.Property));
        if (!change.After.IsTemporary && ValueCopy.AreEqual(property, current, change.After.Current))
        {
            return true;
        }

        // A complex value comes back by its fields.
        if (property.DeclaringType is IComplexType || !ValueCopy.AreEqual(property, current, change.Before.Current))
        {
            return false;
        }

        if (link is not null && target.Tracks(link.Principal))
        {
            link.CopyKeyTo(_entry);
            return true;
        }

        if (!change.After.IsTemporary)
        {
            _entry.ToEntityEntry().Property(property).CurrentValue = ValueCopy.Of(property, change.After.Current);
        }

        return !change.After.IsTemporary;
    }
}
