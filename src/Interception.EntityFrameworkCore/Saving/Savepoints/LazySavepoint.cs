using Microsoft.EntityFrameworkCore;

namespace Interception.EntityFrameworkCore;

/// <summary>
/// A save's savepoint, which is set only when it is first needed. SQL that runs before then outlives a failure of the
/// save.
/// </summary>
internal sealed class LazySavepoint(DbContext context, int depth, bool isAsync)
{
    private Savepoint? _savepoint;
    private bool _wasNeeded;

    /// <summary>The transaction that the savepoint is in, or null if none is set.</summary>
    public object? Transaction => _savepoint?.Transaction;

    /// <summary>Whether the SQL since the savepoint has been undone.</summary>
    public bool IsRolledBack { get; private set; }

    /// <summary>Sets the savepoint at the first call, if the context is in a transaction that can have one.</summary>
    public async ValueTask EnsureAsync()
    {
        if (!_wasNeeded)
        {
            _wasNeeded = true;
            _savepoint = await Savepoint.ForSaveAsync(context, depth, isAsync).ConfigureAwait(false);
        }
    }

    public ValueTask KeepAsync() => Take()?.KeepAsync(isAsync) ?? default;

    /// <summary>Undoes the SQL since the savepoint, if one is set.</summary>
    /// <param name="canAwait">False where EF reports the failure synchronously, as by an event.</param>
    public ValueTask RollBackAsync(bool canAwait)
    {
        IsRolledBack = _savepoint is not null;
        return Take()?.UndoAsync(isAsync && canAwait) ?? default;
    }

    /// <summary>Forgets the savepoint, and sends nothing to the database.</summary>
    public void Forget() => _savepoint = null;

    private Savepoint? Take()
    {
        var savepoint = _savepoint;
        _savepoint = null;
        return savepoint;
    }
}
