using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata;
using Microsoft.EntityFrameworkCore.Update;

namespace Interception.EntityFrameworkCore;

/// <summary>
/// An entity that a hook has added or attached, as it was just before it was taken out of the context.
/// </summary>
internal sealed class AddedEntity
{
    private readonly EntityState _state;
    private readonly Column[] _columns;
    private readonly (IComplexProperty Property, object? Items)[] _collections;

    public AddedEntity(IUpdateAdapter tracker, IUpdateEntry entry, bool hasHadHooks)
    {
        var shape = EntityShape.Of(entry.EntityType);
        (Entry, _state, HasHadHooks) = (entry, entry.EntityState, hasHadHooks);
        _columns = Array.ConvertAll(shape.Properties, property => ReadColumn(tracker, property));
        _collections = Array.ConvertAll(shape.ComplexCollections, collection =>
            (collection, ValueCopy.Of(collection, entry.GetCurrentValue(collection))));
    }

    public IUpdateEntry Entry { get; }

    /// <summary>Whether its own Pre hooks have all run. What they did to it has stayed on the object.</summary>
    public bool HasHadHooks { get; }

    public IEnumerable<IUpdateEntry> Principals =>
        _columns.Select(column => column.Link?.Principal).OfType<IUpdateEntry>();

    public int CountDifferences(AddedEntity other)
    {
        if (Entry.EntityType != other.Entry.EntityType || _state != other._state)
        {
            return _columns.Length;
        }

        var columns = _columns.Zip(other._columns).Count(pair => !pair.First.HasSameValue(pair.Second));
        var collections = _collections.Zip(other._collections)
            .Count(pair => !ValueCopy.AreEqual(pair.First.Property, pair.First.Items, pair.Second.Items));
        return columns + collections;
    }

    /// <summary>
    /// Whether another entity or row has its key or one of its unique values, as when a hook adds a row unless it
    /// exists.
    /// </summary>
    public async ValueTask<bool> IsTakenAsync(PutBackTarget target)
    {
        var type = Entry.EntityType;
        var key = type.FindPrimaryKey()!;
        if (KnownValues(key.Properties) is { } values
            && target.Tracker.TryGetEntry(key, values) is { EntityState: not EntityState.Deleted })
        {
            return true;
        }

        if (_state != EntityState.Added || type.IsOwned() || target.DeletesAny(type))
        {
            return false;
        }

        foreach (var unique in StoredRows.UniqueColumnsOf(type))
        {
            if (KnownValues(unique) is { } known
                && await StoredRows.AnyAsync(Entry, unique.Zip(known), target).ConfigureAwait(false))
            {
                return true;
            }
        }

        return false;
    }

    public void PutBack(PutBackTarget target)
    {
        foreach (var column in _columns.Where(column => column.Property.DeclaringType is IEntityType))
        {
            Restore(column, target);
        }

        SeveredLinks.ClearManyToMany(Entry);
        if (_state != EntityState.Modified)
        {
            target.Track(Entry, _state);
            return;
        }

        // Only the columns that the hook has set on a stub may be written.
        target.Track(Entry, EntityState.Unchanged);
        foreach (var column in _columns.Where(column => column.State.IsModified))
        {
            Entry.SetPropertyModified(column.Property);
        }
    }

    private Column ReadColumn(IUpdateAdapter tracker, IProperty property)
    {
        var isGenerated = Entry.HasTemporaryValue(property) || Entry.HasStoreGeneratedValue(property);
        var link = PrincipalLink.Of(tracker, Entry, property);
        return new(property, PropertyState.Of(Entry, property), isGenerated, link);
    }

    private void Restore(Column column, PutBackTarget target)
    {
        if (column.Link is { } link && target.Tracks(link.Principal))
        {
            link.CopyKeyTo(Entry);
            return;
        }

        var restored = Entry.ToEntityEntry().Property(column.Property);
        restored.IsTemporary = false;
        restored.CurrentValue = column.IsGenerated
            ? column.Property.Sentinel
            : ValueCopy.Of(column.Property, column.State.Current);
    }

    private object?[]? KnownValues(IReadOnlyList<IProperty> properties)
    {
        var columns = properties.Select(property => Array.Find(_columns, found => found.Property == property)).ToList();
        var areKnown = columns.TrueForAll(column => column is { IsGenerated: false, State.Current: not null });
        return areKnown ? [.. columns.Select(column => column!.State.Current)] : null;
    }

    private sealed record Column(IProperty Property, PropertyState State, bool IsGenerated, PrincipalLink? Link)
    {
        public bool HasSameValue(Column other) =>
            IsGenerated || other.IsGenerated || ValueCopy.AreEqual(Property, State.Current, other.State.Current);
    }
}
