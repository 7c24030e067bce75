using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.ChangeTracking;
using Microsoft.EntityFrameworkCore.Update;

namespace Interception.EntityFrameworkCore;

/// <summary>The entities that a call adds or attaches, as they were before. One that comes to a replay must not bring a key from the first attempt.</summary>
internal sealed class Newcomers : IDisposable
{
    private readonly ChangeTracker _events;
    private readonly HashSet<object> _seen;
    private readonly Dictionary<object, ObjectSnapshot> _arguments = new(ReferenceEqualityComparer.Instance);
    private readonly List<(IUpdateEntry Entry, ObjectSnapshot Snapshot)> _tracked = [];

    public Newcomers(DbContext context, IEnumerable<object> known, IEnumerable<object?> arguments)
    {
        _events = context.ChangeTracker;
        _seen = new(known, ReferenceEqualityComparer.Instance);
        ReadArguments(context, arguments);
        _events.Tracking += OnTracking;
    }

    public IEnumerable<IUpdateEntry> Entries => _tracked.Select(newcomer => newcomer.Entry);

    public void Dispose() => _events.Tracking -= OnTracking;

    public void Restore() => _tracked.ForEach(newcomer => newcomer.Snapshot.Restore(newcomer.Entry));

    // By the time that EF tells of an entity, it has generated a key such as a Guid, with which the entity would pass for a stored one.
    private void ReadArguments(DbContext context, IEnumerable<object?> arguments)
    {
        var left = new Stack<object?>(arguments.SelectMany(argument => argument as IReadOnlyCollection<object?> ?? [argument]));
        while (left.TryPop(out var candidate))
        {
            if (candidate is null || _seen.Contains(candidate) || _arguments.ContainsKey(candidate)
                || context.Model.FindEntityType(candidate.GetType()) is not { } type || type.FindPrimaryKey() is null || type.IsOwned())
            {
                continue;
            }

            var snapshot = _arguments[candidate] = new ObjectSnapshot(context.Entry(candidate).AsUpdateEntry());
            foreach (var related in snapshot.Related)
            {
                left.Push(related);
            }
        }
    }

    private void OnTracking(object? sender, EntityTrackingEventArgs e)
    {
        if (!e.FromQuery && _seen.Add(e.Entry.Entity))
        {
            var entry = e.Entry.AsUpdateEntry();
            _tracked.Add((entry, _arguments.GetValueOrDefault(e.Entry.Entity) ?? new ObjectSnapshot(entry)));
        }
    }
}
