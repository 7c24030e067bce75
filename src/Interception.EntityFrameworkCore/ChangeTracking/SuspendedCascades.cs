using Microsoft.EntityFrameworkCore.ChangeTracking;
using Microsoft.EntityFrameworkCore.Update;

namespace Interception.EntityFrameworkCore;

/// <summary>Until it is disposed, setting one entity's state or foreign key deletes no other.</summary>
internal sealed class SuspendedCascades : IDisposable
{
    private readonly IUpdateAdapter _tracker;
    private readonly (CascadeTiming Dependents, CascadeTiming Orphans) _timings;

    public SuspendedCascades(IUpdateAdapter tracker)
    {
        _tracker = tracker;
        _timings = (tracker.CascadeDeleteTiming, tracker.DeleteOrphansTiming);
        (tracker.CascadeDeleteTiming, tracker.DeleteOrphansTiming) = (CascadeTiming.Never, CascadeTiming.Never);
    }

    public void Dispose() => (_tracker.CascadeDeleteTiming, _tracker.DeleteOrphansTiming) = _timings;
}
