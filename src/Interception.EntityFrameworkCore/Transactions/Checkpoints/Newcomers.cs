using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.ChangeTracking;
using Microsoft.EntityFrameworkCore.Update;

namespace Interception.EntityFrameworkCore;

/// <summary>
/// The entities that a call adds or attaches, as they were before. If the call is replayed with one of them, it must
/// not still have a key from the first attempt.
/// </summary>
internal sealed class Newcomers : IDisposable
{
    private readonly ChangeTracker _changeTracker;
    private readonly HashSet<object> _seen;
    private readonly Dictionary<object, ObjectSnapshot> _arguments = new(ReferenceEqualityComparer.Instance);
    private readonly List<(IUpdateEntry Entry, ObjectSnapshot Snapshot)> _tracked = [];

    public Newcomers(DbContext context, IEnumerable<object> known, IEnumerable<object?> arguments)
    {
        _changeTracker = context.ChangeTracker;
        _seen = new(known, ReferenceEqualityComparer.Instance);
        ReadArguments(context, arguments);
        _changeTracker.Tracking += OnTracking;
    }

    public IEnumerable<IUpdateEntry> Entries => _tracked.Select(newcomer => newcomer.Entry);

    public void Dispose() => _changeTracker.Tracking -= OnTracking;

    public void Restore() => _tracked.ForEach(newcomer => newcomer.Snapshot.Restore(newcomer.Entry));

    // Entities among the arguments are read before the call. By the time that EF reports one as tracked, it has
    // generated a key such as a Guid, with which the entity would pass for a stored one.
    private void ReadArguments(DbContext context, IEnumerable<object?> arguments)
    {
        var roots = arguments.SelectMany(argument => argument as IReadOnlyCollection<object?> ?? [argument]);
        var unread = new Stack<object?>(roots);
        while (unread.TryPop(out var candidate))
        {
            if (candidate is null || _seen.Contains(candidate) || _arguments.ContainsKey(candidate)
                || context.Model.FindEntityType(candidate.GetType()) is not { } type
                || type.FindPrimaryKey() is null
                || type.IsOwned())
            {
                continue;
            }

            var snapshot = _arguments[candidate] = new ObjectSnapshot(context.Entry(candidate).AsUpdateEntry());
            foreach (var related in snapshot.Related)
            {
                unread.Push(related);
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
