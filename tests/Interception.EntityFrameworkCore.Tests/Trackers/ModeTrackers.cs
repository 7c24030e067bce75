using Interception.EntityFrameworkCore.Tests.Trackers.Entities;

namespace Interception.EntityFrameworkCore.Tests.Trackers;

[EventTrackerFor<Entity>]
public sealed class KeepTracker(Action<EntityChange> hook)
{
    [Pre(EntityEvent.Save | EntityEvent.Delete, OnFailedSave = FailedSave.Keep, Order = 9)]
    public void Run(EntityChange change) => hook(change);
}

[EventTrackerFor<Entity>]
public sealed class UndoTracker(Action<EntityChange> hook)
{
    [Pre(EntityEvent.Save | EntityEvent.Delete, OnFailedSave = FailedSave.Undo)]
    public void Run(EntityChange change) => hook(change);
}

[EventTrackerFor<Entity>]
public sealed class UnspecifiedTracker(Action<EntityChange> hook)
{
    [Pre(EntityEvent.Save | EntityEvent.Delete)]
    public void Run(EntityChange change) => hook(change);
}

public static class ModeTrackers
{
    public static object With(FailedSave mode, Action<EntityChange> hook) => mode switch
    {
        FailedSave.Keep => new KeepTracker(hook),
        FailedSave.Undo => new UndoTracker(hook),
        _ => new UnspecifiedTracker(hook),
    };
}
