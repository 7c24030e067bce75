using System.Collections;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.ChangeTracking;
using Microsoft.EntityFrameworkCore.Metadata;
using Microsoft.EntityFrameworkCore.Update;

namespace Interception.EntityFrameworkCore;

/// <summary>
/// Stops a save in which a Pre hook has cancelled a delete too late. By default EF cascades a delete at once, so a hook
/// that keeps the entity would still lose all that depends on it.
/// </summary>
internal sealed class CancelledDeletes(DbContext context, PendingEntities pending)
{
    private static readonly EqualityComparer<object?[]> KeyValues = EqualityComparer<object?[]>.Create(
        StructuralComparisons.StructuralEqualityComparer.Equals,
        StructuralComparisons.StructuralEqualityComparer.GetHashCode);

    private readonly List<(List<IUpdateEntry> Deleted, List<(IUpdateEntry Entry, IForeignKey Key)> Severed)> _rounds =
        [];

    /// <summary>
    /// Notes the dependents that are deleted or severed before the hooks run. Those that the hooks themselves remove
    /// are meant to go.
    /// </summary>
    public void BeforeHooks(IEnumerable<PendingEntity> due)
    {
        var deleted = due.Where(entity => entity.Event == EntityEvent.Delete).Select(entity => entity.Entry).ToList();
        if (context.ChangeTracker.CascadeDeleteTiming == CascadeTiming.Immediate
            && deleted.Exists(entry => entry.EntityType.GetReferencingForeignKeys().Any()))
        {
            var severed =
                from entry in pending.Tracker.Entries
                from key in entry.EntityType.GetForeignKeys()
                where IsSevered(entry, key)
                select (entry, key);
            _rounds.Add((deleted, [.. severed]));
        }
    }

    /// <summary>Throws if a delete was cancelled while one of its dependents is still deleted or severed.</summary>
    public void Verify()
    {
        foreach (var (deleted, severed) in _rounds)
        {
            var kept = deleted.FindAll(IsKept);
            var stillSevered = (kept.Count == 0 ? [] : severed).Where(link => IsSevered(link.Entry, link.Key));
            foreach (var lost in stillSevered.GroupBy(link => link.Key, link => link.Entry))
            {
                var (principal, key) = (lost.Key.PrincipalEntityType, lost.Key.PrincipalKey);
                var owners = lost.Select(entry => OriginalsOf(entry, lost.Key.Properties)).ToHashSet(KeyValues);
                var keptPrincipals = kept.Where(entry => principal.IsAssignableFrom(entry.EntityType));
                if (keptPrincipals.Any(entry => owners.Contains(OriginalsOf(entry, key.Properties))))
                {
                    throw Refuse(lost.Key);
                }
            }
        }
    }

    private static bool IsKept(IUpdateEntry entry) =>
        entry.EntityState is EntityState.Modified or EntityState.Unchanged;

    // An owned value that another has replaced is not lost.
    private static bool IsSevered(IUpdateEntry entry, IForeignKey key) => entry.EntityState switch
    {
        EntityState.Deleted => entry.SharedIdentityEntry is null
            && key.DeleteBehavior is DeleteBehavior.Cascade or DeleteBehavior.ClientCascade,
        EntityState.Modified => key.Properties.Any(property => entry.GetCurrentValue(property) is null),
        _ => false,
    };

    private static object?[] OriginalsOf(IUpdateEntry entry, IEnumerable<IProperty> properties) =>
        [.. properties.Select(entry.GetOriginalValue)];

    private static InvalidOperationException Refuse(IForeignKey key) => new(
        $"A [Pre] hook called off the delete of a {key.PrincipalEntityType.ShortName()}, "
        + $"but its {key.DeclaringEntityType.ShortName()} was already deleted or cut loose, as EF does at Remove. "
        + "Nothing was saved. Start again with a new context, and set its "
        + "ChangeTracker.CascadeDeleteTiming to OnSaveChanges before you remove anything.");
}
