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
                if (tracker.FindPrincipal(dependent.Entry, key) is { } found && byEntry.TryGetValue(found, out var principal))
                {
                    dependent._principals.Add((key, principal));
                }
            }
        }

        return all;
    }

    /// <param name="keeps">Which related entities EF may see in the navigations as it starts to track the entity.</param>
    public void RestoreObject(Func<INavigationBase, object, bool> keeps)
    {
        _object.Restore(Entry);
        _object.RestoreNavigations(Entry, keeps);
    }

    /// <summary>Tracks its principals, which gives the new ones their temporary keys, and then the entity.</summary>
    public void Track()
    {
        // A chain of principals can be longer than the call stack.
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

    /// <exception cref="InvalidOperationException">A save would write something else for the entity than it would have at the checkpoint.</exception>
    public void RequireRestored()
    {
        if (!_object.Values.HasSameChanges(Entry))
        {
            throw new InvalidOperationException($"A {Entry.EntityType.DisplayName()} that was {State} is now {Entry.EntityState}, with other changes.");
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

    // The items of an attached JSON collection have temporary keys without being new, and EF makes those only for a new entity.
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

    // The application may hold the old entry, so that is used again, unless it has a record that nothing can put back: of complex values,
    // of references, of an owned item's position, or of keys whose changes EF never looks for.
    private EntityEntry? NewEntry()
    {
        var type = Entry.EntityType;
        if (_principals.Find(link => link.Key.IsOwnership) is ({ PrincipalToDependent: { } navigation }, { } owner))
        {
            var from = owner.Entry.ToEntityEntry();
            return navigation.IsCollection ? from.Collection(navigation).FindEntry(Entity) : Holding(from.Reference(navigation).TargetEntry);
        }

        var isReusable = !type.GetComplexProperties().Any() && type.GetChangeTrackingStrategy() == ChangeTrackingStrategy.Snapshot;
        return (isReusable && !_object.HasOtherReferences(Entry)) || type.HasSharedClrType ? null : Entry.Context.Entry(Entity);

        EntityEntry? Holding(EntityEntry? entry) => ReferenceEquals(entry?.Entity, Entity) ? entry : null;
    }

    // Along a navigation EF does this itself, and keeps the temporary value off the object.
    private void FollowTemporaryKey(IForeignKey key, IUpdateEntry principal)
    {
        if (key.DependentToPrincipal is not null || key.PrincipalToDependent is not null)
        {
            return;
        }

        foreach (var (source, target) in key.PrincipalKey.Properties.Zip(key.Properties).Where(pair => principal.HasTemporaryValue(pair.First)))
        {
            Entry.SetTemporary(target, principal.GetCurrentValue(source));
        }
    }
}
