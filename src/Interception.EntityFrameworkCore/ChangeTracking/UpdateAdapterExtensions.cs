using System.Diagnostics.CodeAnalysis;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.ChangeTracking;
using Microsoft.EntityFrameworkCore.Infrastructure;
using Microsoft.EntityFrameworkCore.Metadata;
using Microsoft.EntityFrameworkCore.Update;

namespace Interception.EntityFrameworkCore;

/// <summary>Reads a change tracker without making it detect changes.</summary>
internal static class UpdateAdapterExtensions
{
    /// <summary>
    /// All tracked entries. That includes a deleted one that another with the same key has replaced, which EF's own
    /// list leaves out.
    /// </summary>
    public static IEnumerable<IUpdateEntry> AllEntries(this IUpdateAdapter tracker)
    {
        foreach (var entry in tracker.Entries.Where(entry => !entry.IsReplaced()))
        {
            yield return entry;
            if (entry.SharedIdentityEntry is { } replaced)
            {
                yield return replaced;
            }
        }
    }

    /// <summary>Whether the entity is deleted, and another with the same key has taken its place.</summary>
    public static bool IsReplaced(this IUpdateEntry entry) =>
        entry is { EntityState: EntityState.Deleted, SharedIdentityEntry: not null };

    public static IEnumerable<IUpdateEntry> PendingEntries(this IUpdateAdapter tracker) => tracker.AllEntries()
        .Where(entry => entry.EntityState is EntityState.Added or EntityState.Modified or EntityState.Deleted);

    /// <summary>The entries' entities, compared by identity.</summary>
    public static HashSet<object> ToEntitySet(this IEnumerable<IUpdateEntry> entries) =>
        entries.Select(entry => entry.ToEntityEntry().Entity).ToHashSet(ReferenceEqualityComparer.Instance);

    /// <summary>
    /// Finds the <see cref="IUpdateEntry"/> of an <see cref="EntityEntry"/>. Null if the entity is no longer tracked.
    /// </summary>
    public static IUpdateEntry? Find(this IUpdateAdapter tracker, EntityEntry entry)
    {
        var key = entry.Metadata.FindPrimaryKey()!;
        object?[] keyValues = [.. key.Properties.Select(property => entry.Property(property).CurrentValue)];
        var found = tracker.TryGetEntry(key, keyValues);
        if (Is(found, entry))
        {
            return found;
        }

        if (Is(found?.SharedIdentityEntry, entry))
        {
            return found!.SharedIdentityEntry;
        }

        // Its key has changed, and EF has yet to notice.
        return entry.State == EntityState.Detached
            ? null
            : tracker.AllEntries().FirstOrDefault(candidate => Is(candidate, entry));
    }

    /// <summary>Gives the <see cref="IUpdateEntry"/> of an <see cref="EntityEntry"/>, tracked or not.</summary>
    [SuppressMessage(
        "Usage",
        "EF1001",
        Justification = "EF has no other way to a detached entry. It is used only through the public interface.")]
    public static IUpdateEntry AsUpdateEntry(this EntityEntry entry) => entry.GetInfrastructure();

    public static void SetTemporary(this IUpdateEntry entry, IProperty property, object? value)
    {
        var target = entry.ToEntityEntry().Property(property);
        target.CurrentValue = value;
        target.IsTemporary = true;
    }

    private static bool Is(IUpdateEntry? candidate, EntityEntry entry) =>
        ReferenceEquals(candidate?.ToEntityEntry().Entity, entry.Entity);
}
