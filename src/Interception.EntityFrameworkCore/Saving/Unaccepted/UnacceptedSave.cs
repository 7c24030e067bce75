using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Update;

namespace Interception.EntityFrameworkCore;

/// <summary>
/// After <c>SaveChanges(false)</c> the written entities are still pending, so a Post hook that saves would write them
/// again. They are accepted while the hooks run, and pending again afterwards, for the caller to accept or to save once
/// more.
/// </summary>
internal sealed class UnacceptedSave
{
    private readonly IUpdateAdapter _tracker;
    private readonly List<UnacceptedEntity> _written;
    private readonly ContextSnapshot _beforeHooks;

    private UnacceptedSave(DbContext context, IUpdateAdapter tracker)
    {
        _tracker = tracker;
        _written = [.. tracker.PendingEntries().Select(entry => new UnacceptedEntity(entry))];
        _beforeHooks = new ContextSnapshot(context, tracker, trustOriginalValues: false);
    }

    public static UnacceptedSave AcceptForNow(DbContext context, IUpdateAdapter tracker)
    {
        var save = new UnacceptedSave(context, tracker);
        context.ChangeTracker.AcceptAllChanges();
        return save;
    }

    /// <summary>
    /// Makes the written entities pending again. Returns how to take back what the hooks did, saved or not, should the
    /// caller repeat the save.
    /// </summary>
    public ContextUndo MakePending()
    {
        var tracked = _tracker.AllEntries().ToEntitySet();
        using (new SuspendedCascades(_tracker))
        {
            foreach (var entity in _written.OrderByDescending(entity => entity.IsJoinEntity))
            {
                entity.MakePending(_tracker, tracked);
            }
        }

        return _beforeHooks.Finish();
    }
}
