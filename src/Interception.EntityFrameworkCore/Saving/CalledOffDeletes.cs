using System.Collections;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.ChangeTracking;
using Microsoft.EntityFrameworkCore.Infrastructure;
using Microsoft.EntityFrameworkCore.Metadata;
using Microsoft.EntityFrameworkCore.Update;

namespace Interception.EntityFrameworkCore;

/// <summary>By default EF cascades a delete at once. A hook that then keeps the entity would still lose all that depends on it.</summary>
internal static class CalledOffDeletes
{
    private static readonly EqualityComparer<object?[]> KeyValues = EqualityComparer<object?[]>.Create(
        StructuralComparisons.StructuralEqualityComparer.Equals, StructuralComparisons.StructuralEqualityComparer.GetHashCode);

    /// <summary>Throws if a cascade has outlived its delete.</summary>
    /// <param name="context">The saving context.</param>
    /// <param name="announced">The entities whose Delete hooks have run.</param>
    public static void Verify(DbContext context, IEnumerable<IUpdateEntry> announced)
    {
        var kept = announced.Where(entry => entry.EntityState is EntityState.Modified or EntityState.Unchanged).ToList();
        if (kept.Count == 0 || context.ChangeTracker.CascadeDeleteTiming != CascadeTiming.Immediate)
        {
            return;
        }

        var cut = context.GetService<IUpdateAdapterFactory>().Create().Entries
            .SelectMany(entry => entry.EntityType.GetForeignKeys().Where(key => IsCut(entry, key)), (entry, key) => (Key: key, Values: ValuesOf(key.Properties, entry.GetOriginalValue)))
            .ToLookup(link => link.Key, link => link.Values)
            .ToDictionary(links => links.Key, links => links.ToHashSet(KeyValues));
        foreach (var (key, values) in cut)
        {
            if (kept.Exists(entry => key.PrincipalEntityType.IsAssignableFrom(entry.EntityType) && values.Contains(ValuesOf(key.PrincipalKey.Properties, entry.GetOriginalValue))))
            {
                // Or the next attempt would run no Delete hook, and write the loss.
                kept.ForEach(entry => entry.ToEntityEntry().State = EntityState.Deleted);
                throw new InvalidOperationException(
                    $"A [Pre] hook called off the delete of a {Names.Short(key.PrincipalEntityType.ClrType)}, but EF had already deleted or detached its {Names.Short(key.DeclaringEntityType.ClrType)}, "
                    + "so nothing was saved. Set ChangeTracker.CascadeDeleteTiming to OnSaveChanges before the entity is removed.");
            }
        }
    }

    private static bool IsCut(IUpdateEntry entry, IForeignKey key) =>
        entry.EntityState == EntityState.Deleted
            ? key.DeleteBehavior is DeleteBehavior.Cascade or DeleteBehavior.ClientCascade
            : entry.EntityState == EntityState.Modified && key.Properties.Any(property => entry.GetCurrentValue(property) is null);

    private static object?[] ValuesOf(IEnumerable<IProperty> properties, Func<IProperty, object?> read) => [.. properties.Select(read)];
}
