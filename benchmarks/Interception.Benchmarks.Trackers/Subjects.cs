using Interception.Autofac;
using Interception.EntityFrameworkCore;

namespace Interception.Benchmarks.Trackers;

[AutoModels("Row")]
internal sealed class RowsModule : FeatureModule;

internal sealed class Row
{
    public int Id { get; set; }

    public string Name { get; set; } = "";

    public int Version { get; set; }
}

/// <summary>Does nothing but count its calls, which shows that it ran.</summary>
[EventTrackerFor<Row>]
internal sealed class EmptyTracker
{
    public int Calls { get; private set; }

    [Pre(EntityEvent.Save | EntityEvent.Delete, OnFailedSave = FailedSave.Undo)]
    [Post(EntityEvent.Save | EntityEvent.Delete)]
    public void Run(Row _) => Calls++;
}
