using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Update;

namespace Interception.EntityFrameworkCore;

/// <summary>
/// The rows that Keep hooks add after Undo hooks have run. If an Undo hook adds an invoice, and the invoice's Keep hook
/// adds a line to it, the line has to go with the invoice: left behind, it would fail every later save.
/// </summary>
internal sealed class KeptRows(DbContext context, IUpdateAdapter tracker, SaveLog log) : IUndoListener
{
    private readonly HashSet<IUpdateEntry> _addedBefore = [.. AddedIn(tracker)];

    /// <summary>
    /// Returns how to take back the rows that were added since this object was made and that depend on
    /// <paramref name="principals"/>.
    /// </summary>
    public ContextUndo UndoDependentsOf(IEnumerable<IUpdateEntry> principals)
    {
        var leaving = principals.ToHashSet();
        var rows = AddedIn(tracker).Except(_addedBefore).ToHashSet();
        var dependents = new List<IUpdateEntry>();
        while (rows.Where(IsDependent).ToList() is { Count: > 0 } found)
        {
            rows.ExceptWith(found);
            leaving.UnionWith(found);
            dependents.AddRange(found);
        }

        return new ContextUndo(context, tracker, [], dependents.Select(row => (row.ToEntityEntry(), WasAdded: true)));

        bool IsDependent(IUpdateEntry row) => row.EntityType.GetForeignKeys()
            .Any(key => tracker.FindPrincipal(row, key) is { } principal && leaving.Contains(principal));
    }

    public void Undoing(UndoPlan plan)
    {
        foreach (var type in plan.Added.Select(row => row.Entry.EntityType).Distinct())
        {
            log.NotKept(type.ShortName());
        }
    }

    public void Undone()
    {
    }

    private static IEnumerable<IUpdateEntry> AddedIn(IUpdateAdapter tracker) =>
        tracker.Entries.Where(entry => entry.EntityState == EntityState.Added);
}
