using System.Collections;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.ChangeTracking;
using Microsoft.EntityFrameworkCore.Metadata;
using Microsoft.EntityFrameworkCore.Update;

namespace Interception.EntityFrameworkCore;

/// <summary>By default EF cascades a delete at once. A hook that then keeps the entity would still lose all that depends on it.</summary>
internal sealed class CalledOffDeletes(DbContext context, PendingEntities pending)
{
    private static readonly EqualityComparer<object?[]> KeyValues = EqualityComparer<object?[]>.Create(
        StructuralComparisons.StructuralEqualityComparer.Equals, StructuralComparisons.StructuralEqualityComparer.GetHashCode);

    private readonly List<(List<IUpdateEntry> Deleted, List<(IUpdateEntry Entry, IForeignKey Key)> Cut)> _rounds = [];

    /// <summary>Notes the dependents that are gone before the hooks run. What the hooks then do to others is meant.</summary>
    public void BeforeHooks(IEnumerable<PendingEntity> due)
    {
        List<IUpdateEntry> deleted = [.. due.Where(entity => entity.Event == EntityEvent.Delete).Select(entity => entity.Entry)];
        if (context.ChangeTracker.CascadeDeleteTiming == CascadeTiming.Immediate && deleted.Exists(entry => entry.EntityType.GetReferencingForeignKeys().Any()))
        {
            var cut = from entry in pending.Tracker.Entries
                      from key in entry.EntityType.GetForeignKeys()
                      where IsCut(entry, key)
                      select (entry, key);
            _rounds.Add((deleted, [.. cut]));
        }
    }

    /// <summary>Throws if a cascade has outlived its delete.</summary>
    public void Verify()
    {
        foreach (var (deleted, cut) in _rounds)
        {
            var kept = deleted.FindAll(IsKept);
            foreach (var lost in (kept.Count == 0 ? [] : cut).Where(link => IsCut(link.Entry, link.Key)).GroupBy(link => link.Key, link => link.Entry))
            {
                var (principal, key) = (lost.Key.PrincipalEntityType, lost.Key.PrincipalKey);
                var owners = lost.Select(entry => ValuesOf(lost.Key.Properties, entry.GetOriginalValue)).ToHashSet(KeyValues);
                if (kept.Exists(entry => principal.IsAssignableFrom(entry.EntityType) && owners.Contains(ValuesOf(key.Properties, entry.GetOriginalValue))))
                {
                    throw Refuse(lost.Key);
                }
            }
        }
    }

    private static bool IsKept(IUpdateEntry entry) => entry.EntityState is EntityState.Modified or EntityState.Unchanged;

    // An owned value that another has replaced is not lost.
    private static bool IsCut(IUpdateEntry entry, IForeignKey key) =>
        entry.EntityState == EntityState.Deleted
            ? entry.SharedIdentityEntry is null && key.DeleteBehavior is DeleteBehavior.Cascade or DeleteBehavior.ClientCascade
            : entry.EntityState == EntityState.Modified && key.Properties.Any(property => entry.GetCurrentValue(property) is null);

    private static object?[] ValuesOf(IEnumerable<IProperty> properties, Func<IProperty, object?> read) => [.. properties.Select(read)];

    private static InvalidOperationException Refuse(IForeignKey key) => new(
        $"A [Pre] hook called off the delete of a {key.PrincipalEntityType.ShortName()}, but its {key.DeclaringEntityType.ShortName()} was already "
        + "deleted or cut loose, as EF does at Remove. Nothing was saved. Start again with a new context, and set its "
        + "ChangeTracker.CascadeDeleteTiming to OnSaveChanges before you remove anything.");
}
