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
    /// <summary>The tracked entries, with those that another with the same key has replaced, which EF leaves out.</summary>
    public static IEnumerable<IUpdateEntry> AllEntries(this IUpdateAdapter tracker)
    {
        foreach (var entry in tracker.Entries.Where(entry => entry is not { EntityState: EntityState.Deleted, SharedIdentityEntry: not null }))
        {
            yield return entry;
            if (entry.SharedIdentityEntry is { } replaced)
            {
                yield return replaced;
            }
        }
    }

    public static IEnumerable<IUpdateEntry> PendingEntries(this IUpdateAdapter tracker) =>
        tracker.AllEntries().Where(entry => entry.EntityState is EntityState.Added or EntityState.Modified or EntityState.Deleted);

    /// <summary>The same entry as an <see cref="IUpdateEntry"/>, or null if it is no longer tracked.</summary>
    public static IUpdateEntry? Find(this IUpdateAdapter tracker, EntityEntry entry)
    {
        var key = entry.Metadata.FindPrimaryKey()!;
        var found = tracker.TryGetEntry(key, [.. key.Properties.Select(property => entry.Property(property).CurrentValue)]);
        if (Is(found, entry))
        {
            return found;
        }

        if (Is(found?.SharedIdentityEntry, entry))
        {
            return found!.SharedIdentityEntry;
        }

        // Its key has changed, and EF has yet to notice.
        return entry.State == EntityState.Detached ? null : tracker.AllEntries().FirstOrDefault(candidate => Is(candidate, entry));
    }

    /// <summary>The same entry as an <see cref="IUpdateEntry"/>, tracked or not.</summary>
    [SuppressMessage("Usage", "EF1001", Justification = "EF has no other way to a detached entry. It is used only through the public interface.")]
    public static IUpdateEntry AsUpdateEntry(this EntityEntry entry) => entry.GetInfrastructure();

    public static void SetTemporary(this IUpdateEntry entry, IProperty property, object? value)
    {
        var target = entry.ToEntityEntry().Property(property);
        target.CurrentValue = value;
        target.IsTemporary = true;
    }

    private static bool Is(IUpdateEntry? candidate, EntityEntry entry) => ReferenceEquals(candidate?.ToEntityEntry().Entity, entry.Entity);
}
