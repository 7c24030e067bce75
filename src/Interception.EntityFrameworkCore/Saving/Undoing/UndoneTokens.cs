using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.ChangeTracking;
using Microsoft.EntityFrameworkCore.Metadata;
using Microsoft.EntityFrameworkCore.Update;

namespace Interception.EntityFrameworkCore;

/// <summary>Keeps the undoing of a hook from setting a concurrency token behind the database's.</summary>
/// <remarks>
/// Say a hook does <c>Version++</c>, from 0 to 1, and another writer saves 1 first. The failed save puts 0 back, and
/// the caller takes the database's values as the originals. The hook would then make 1 again, and a third writer who
/// has read the other's 1 would overwrite this save. So the next save first moves the token to its new original value.
/// Leaving the hook's value in place would not do: a token may be data, such as a stock count, which the hook would
/// then lower twice.
/// </remarks>
internal sealed class UndoneTokens(DbContext context)
{
    private Dictionary<object, Token[]> _byEntity = new(ReferenceEqualityComparer.Instance);

    /// <summary>Notes the tokens that a failed save has put back to their stored values.</summary>
    public void Add(IEnumerable<EntityUndo> undone)
    {
        foreach (var entity in undone)
        {
            foreach (var change in entity.Properties.Where(IsTokenSetByHooksAlone))
            {
                var key = entity.Entry.ToEntityEntry().Entity;
                _byEntity[key] = [.. _byEntity.GetValueOrDefault(key, []), new(change.Property, change.Before.Current)];
                WatchForReloads();
            }
        }
    }

    /// <summary>
    /// Gives each noted token its original value, unless the caller has set or reloaded it since. Forgets them all.
    /// </summary>
    public void FollowOriginalValues(IUpdateAdapter tracker)
    {
        if (_byEntity.Count == 0)
        {
            return;
        }

        var noted = Replace([]);
        foreach (var entry in tracker.Entries.Where(entry => entry.EntityState != EntityState.Added).ToList())
        {
            var entity = entry.ToEntityEntry();
            foreach (var (token, undone) in noted.GetValueOrDefault(entity.Entity, []))
            {
                if (ValueCopy.AreEqual(token, entry.GetCurrentValue(token), undone))
                {
                    entity.Property(token).CurrentValue = ValueCopy.OfOriginal(entry, token);
                }
            }
        }
    }

    /// <summary>Returns an action that restores the noted tokens to what they are now.</summary>
    public Action Checkpoint()
    {
        var noted = _byEntity.ToArray();
        return () => Replace(noted);
    }

    private static bool IsTokenSetByHooksAlone(PropertyUndo change) =>
        change.Property.IsConcurrencyToken
        && ValueCopy.AreEqual(change.Property, change.Before.Current, change.Before.Original)
        && !ValueCopy.AreEqual(change.Property, change.Before.Current, change.After.Current);

    private Dictionary<object, Token[]> Replace(KeyValuePair<object, Token[]>[] noted)
    {
        var replaced = _byEntity;
        _byEntity = new(noted, ReferenceEqualityComparer.Instance);
        WatchForReloads();
        return replaced;
    }

    private void WatchForReloads()
    {
        context.ChangeTracker.StateChanged -= OnStateChanged;
        if (_byEntity.Count > 0)
        {
            context.ChangeTracker.StateChanged += OnStateChanged;
        }
    }

    // After a reload the token's value is the caller's own, even if it happens to be the one that was put back.
    private void OnStateChanged(object? sender, EntityStateChangedEventArgs e)
    {
        if (e.NewState is EntityState.Unchanged or EntityState.Detached)
        {
            _byEntity.Remove(e.Entry.Entity);
        }
    }

    private sealed record Token(IProperty Property, object? Undone);
}
