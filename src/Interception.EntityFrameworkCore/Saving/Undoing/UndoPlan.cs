using Microsoft.EntityFrameworkCore.Update;

namespace Interception.EntityFrameworkCore;

/// <summary>The part of what hooks have done that the caller has not since accepted, reloaded or detached.</summary>
internal sealed class UndoPlan(IUpdateAdapter tracker, List<EntityUndo> changed, List<NewEntityUndo> added)
{
    public List<EntityUndo> Changed => changed;

    public List<NewEntityUndo> Added => added;

    public IEnumerable<IUpdateEntry> Entries =>
        changed.Select(entity => entity.Entry).Concat(added.Select(entity => entity.Entry));

    public void Apply()
    {
        var leaving = added.Select(entity => entity.Entry).ToHashSet();
        using var noCascades = new SuspendedCascades(tracker);
        changed.ForEach(entity => entity.RestoreValues());
        added.ForEach(entity => entity.Detach(tracker, leaving));
        changed.ForEach(entity => entity.RestoreState(tracker));
        changed.ForEach(entity => entity.RestoreLinks(tracker));
    }
}
