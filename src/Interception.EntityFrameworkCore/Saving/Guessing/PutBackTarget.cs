using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata;
using Microsoft.EntityFrameworkCore.Update;

namespace Interception.EntityFrameworkCore;

/// <summary>The context that work is being put back into.</summary>
internal sealed class PutBackTarget(IUpdateAdapter tracker, bool isAsync, CancellationToken token)
{
    private readonly HashSet<IUpdateEntry> _entries = [.. tracker.AllEntries()];

    private HashSet<object>? _entities;
    private HashSet<IEntityType>? _typesWithDeletes;

    public IUpdateAdapter Tracker => tracker;

    public bool IsAsync => isAsync;

    public CancellationToken Token => token;

    public bool Tracks(IUpdateEntry entry) => entry.EntityState != EntityState.Detached && _entries.Contains(entry);

    /// <summary>
    /// Whether the application has itself brought the object back, which EF may then know by another entry.
    /// </summary>
    public bool HasObjectOf(IUpdateEntry entry)
    {
        _entities ??= _entries.ToEntitySet();
        return _entities.Contains(entry.ToEntityEntry().Entity);
    }

    public void Track(IUpdateEntry entry, EntityState state)
    {
        entry.EntityState = state;
        _entries.Add(entry);
        _entities?.Add(entry.ToEntityEntry().Entity);
    }

    public bool DeletesAny(IEntityType type)
    {
        _typesWithDeletes ??= _entries.Where(entry => entry.EntityState == EntityState.Deleted)
            .Select(entry => entry.EntityType)
            .ToHashSet();
        return _typesWithDeletes.Contains(type);
    }
}
