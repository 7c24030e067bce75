using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.ChangeTracking;
using Microsoft.EntityFrameworkCore.Metadata;
using Microsoft.EntityFrameworkCore.Update;

namespace Interception.EntityFrameworkCore;

/// <summary>One tracked entity at a checkpoint, and the steps that track it like that again.</summary>
internal sealed class EntryCheckpoint
{
    private readonly ObjectSnapshot _object;
    private readonly LoadedNavigations _loaded;
    private readonly List<(IForeignKey Key, EntryCheckpoint Principal)> _principals = [];
    private bool _isVisited;

    private EntryCheckpoint(IUpdateEntry entry)
    {
        (Entry, Entity) = (entry, entry.ToEntityEntry().Entity);
        _object = new ObjectSnapshot(entry);
        _loaded = new LoadedNavigations(entry);
    }

    public IUpdateEntry Entry { get; private set; }

    public object Entity { get; }

    public EntityState State => _object.Values.State;

    public static List<EntryCheckpoint> OfAll(IUpdateAdapter tracker)
    {
        List<EntryCheckpoint> all = [.. tracker.AllEntries().Select(entry => new EntryCheckpoint(entry))];
        var byEntry = all.ToDictionary(checkpoint => checkpoint.Entry);
        foreach (var dependent in all.Where(checkpoint => checkpoint.State != EntityState.Deleted))
        {
            foreach (var key in EntityShape.Of(dependent.Entry.EntityType).ForeignKeys)
            {
                if (tracker.FindPrincipal(dependent.Entry, key) is { } found
                    && byEntry.TryGetValue(found, out var principal))
                {
                    dependent._principals.Add((key, principal));
                }
            }
        }

        return all;
    }

    /// <summary>Puts back the object's values, fields and navigations, while it is detached.</summary>
    /// <param name="keeps">
    /// Which related entities EF may see in the navigations as it starts to track the entity.
    /// </param>
    public void RestoreObject(Func<INavigationBase, object, bool> keeps)
    {
        _object.Restore(Entry);
        _object.RestoreNavigations(Entry, keeps);
    }

    /// <summary>Tracks its principals, which gives the new ones their temporary keys, and then the entity.</summary>
    public void Track()
    {
        // This is a loop and not recursion, since a chain of principals can be deeper than the call stack.
        var path = new Stack<EntryCheckpoint>(_isVisited ? [] : [this]);
        while (path.TryPeek(out var next))
        {
            next._isVisited = true;
            if (next._principals.Find(link => !link.Principal._isVisited).Principal is { } principal)
            {
                path.Push(principal);
            }
            else
            {
                path.Pop().TrackAlone();
            }
        }
    }

    public void RestoreOriginalValues() => _object.Values.RestoreOriginalValues(Entry);

    public void RestoreNavigations() => _object.RestoreNavigations(Entry);

    public void RestoreState()
    {
        if (Entry.EntityState != State && State != EntityState.Unchanged)
        {
            Entry.EntityState = State;
        }

        _object.Values.RestoreModifiedFlags(Entry);
        _loaded.Restore(Entry);
    }

    /// <exception cref="InvalidOperationException">
    /// A save would write something else for the entity than it would have at the checkpoint.
    /// </exception>
    public void RequireRestored()
    {
        if (!_object.Values.HasSameChanges(Entry))
        {
            throw new InvalidOperationException(
                $"A {Entry.EntityType.DisplayName()} that was {State} is now {Entry.EntityState}, with other changes.");
        }
    }

    private void TrackAlone()
    {
        if (NewEntry()?.AsUpdateEntry() is { } entry)
        {
            Entry = entry;
            _object.RestoreValues(entry);
        }

        RestoreTemporaryKeys();
        _principals.ForEach(link => FollowTemporaryKey(link.Key, link.Principal.Entry));
        if (State == EntityState.Deleted)
        {
            // EF would link the entities in its navigations to it again, also those that the delete has cut loose.
            Navigations.TrackAsReplaced(Entry);
            _object.RestoreNavigations(Entry, keeps: static (_, _) => false);
        }
        else
        {
            Entry.EntityState = State == EntityState.Added ? EntityState.Added : EntityState.Unchanged;
        }
    }

    // The items of an attached JSON collection have temporary keys without being new, and EF makes those only for a new
    // entity.
    private void RestoreTemporaryKeys()
    {
        foreach (var (property, before) in State == EntityState.Added ? [] : _object.Values.Properties)
        {
            if (before.IsTemporary && property.IsKey())
            {
                Entry.SetTemporary(property, before.Current);
            }
        }
    }

    // A new entry for the entity, or null to use the old one again, which the application may still hold. A new one is
    // needed if the old one has state that nothing can put back: complex values, references, an owned item's position,
    // or keys whose changes EF never looks for.
    private EntityEntry? NewEntry()
    {
        var type = Entry.EntityType;
        var ownership = _principals.Find(link => link.Key.IsOwnership);
        if (ownership is ({ PrincipalToDependent: { } navigation }, { } owner))
        {
            var from = owner.Entry.ToEntityEntry();
            return navigation.IsCollection
                ? from.Collection(navigation).FindEntry(Entity)
                : Holding(from.Reference(navigation).TargetEntry);
        }

        var isReusable = !type.GetComplexProperties().Any()
            && type.GetChangeTrackingStrategy() == ChangeTrackingStrategy.Snapshot
            && !_object.HasOtherReferences(Entry);
        return isReusable || type.HasSharedClrType ? null : Entry.Context.Entry(Entity);

        EntityEntry? Holding(EntityEntry? entry) => ReferenceEquals(entry?.Entity, Entity) ? entry : null;
    }

    // Copies a principal's temporary key to a foreign key that has no navigation. Where there is one, EF does this
    // itself.
    private void FollowTemporaryKey(IForeignKey key, IUpdateEntry principal)
    {
        if (key.DependentToPrincipal is not null || key.PrincipalToDependent is not null)
        {
            return;
        }

        var columns = key.PrincipalKey.Properties.Zip(key.Properties);
        foreach (var (source, target) in columns.Where(pair => principal.HasTemporaryValue(pair.First)))
        {
            Entry.SetTemporary(target, principal.GetCurrentValue(source));
        }
    }
}
