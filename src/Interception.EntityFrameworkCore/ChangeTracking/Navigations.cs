using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata;
using Microsoft.EntityFrameworkCore.Update;

namespace Interception.EntityFrameworkCore;

/// <summary>Keeps navigations right while an entity's state is put back, which EF does not do by itself.</summary>
internal static class Navigations
{
    public static void Link(IUpdateAdapter tracker, IUpdateEntry dependent)
    {
        foreach (var key in dependent.EntityType.GetForeignKeys())
        {
            if (tracker.FindPrincipal(dependent, key) is not { EntityState: not EntityState.Deleted } principal)
            {
                continue;
            }

            if (key.PrincipalToDependent is { IsCollection: false } reference
                && principal.GetRelationshipSnapshotValue(reference) is null)
            {
                TrackAgain(dependent);
            }

            Link(principal, key.PrincipalToDependent, dependent);
            Link(dependent, key.DependentToPrincipal, principal);
            foreach (var manyToMany in key.GetReferencingSkipNavigations())
            {
                Link(principal, manyToMany, tracker.FindPrincipal(dependent, manyToMany.Inverse.ForeignKey));
            }
        }
    }

    /// <summary>
    /// Tracks a detached entity as deleted, without leaving it in the navigations that EF puts it back into.
    /// </summary>
    public static void TrackAsDeleted(IUpdateAdapter tracker, IUpdateEntry entry)
    {
        var links = (
            from key in entry.EntityType.GetForeignKeys()
            let navigation = key.PrincipalToDependent
            let principal = tracker.FindPrincipal(entry, key)
            where navigation is not null && !navigation.IsShadowProperty()
            where principal is { EntityState: not EntityState.Deleted }
            select (principal.ToEntityEntry(), navigation, principal.GetCurrentValue(navigation))).ToList();

        TrackAsReplaced(entry);
        foreach (var (owner, navigation, before) in links)
        {
            if (navigation.IsCollection)
            {
                navigation.GetCollectionAccessor()!.Remove(owner.Entity, entry.ToEntityEntry().Entity);
            }
            else
            {
                owner.Reference(navigation).CurrentValue = before;
            }
        }
    }

    /// <summary>Tracks a detached entity as deleted, for another with the same key to take its place.</summary>
    public static void TrackAsReplaced(IUpdateEntry entry)
    {
        // EF overflows the stack on nested complex collections that go from detached straight to deleted.
        if (EntityShape.Of(entry.EntityType).ComplexCollections.Length > 0)
        {
            entry.EntityState = EntityState.Unchanged;
        }

        entry.EntityState = EntityState.Deleted;
    }

    // EF links a one-to-one dependent to its principal only when it starts to track it. Without that link, it would not
    // delete the dependent when another replaces it.
    private static void TrackAgain(IUpdateEntry entry)
    {
        if (entry.EntityState is (EntityState.Unchanged or EntityState.Modified) and var state)
        {
            entry.EntityState = EntityState.Detached;
            entry.EntityState = state;
        }
    }

    private static void Link(IUpdateEntry from, INavigationBase? navigation, IUpdateEntry? to)
    {
        if (navigation is null || navigation.IsShadowProperty() || to is null)
        {
            return;
        }

        var (owner, target) = (from.ToEntityEntry(), to.ToEntityEntry().Entity);
        if (navigation.IsCollection)
        {
            navigation.GetCollectionAccessor()!.Add(owner.Entity, target, forMaterialization: false);
        }
        else if (from.GetCurrentValue(navigation) is null)
        {
            owner.Reference(navigation).CurrentValue = target;
        }
    }
}
