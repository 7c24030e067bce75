using Microsoft.EntityFrameworkCore.Update;

namespace Interception.EntityFrameworkCore;

/// <summary>
/// Turns what one run of Pre hooks has done into pieces of work, and finds the change that each was done for.
/// </summary>
internal sealed class RunReader(IUpdateAdapter tracker, RunRecord record)
{
    private readonly Dictionary<PendingEntity, Trigger> _triggers =
        record.Rounds.SelectMany(round => round).ToDictionary(due => due, due => new Trigger(due));

    private readonly Dictionary<IUpdateEntry, Attribution> _attributionsOfNew = [];

    private Dictionary<IUpdateEntry, Trigger> CallersChanges => field ??=
        record.Rounds.Take(1).SelectMany(round => round).ToDictionary(due => due.Entry, due => _triggers[due]);

    private Attribution AnyOfTheCallersChanges =>
        field ??= new([.. CallersChanges.Values]);

    public List<HookWork> Read(UndoPlan plan)
    {
        var work = ReadAddedRows(plan.Added).ToList<HookWork>();
        var byHooks = plan.Changed.Where(changed => !record.Cascaded.Contains(changed.Entry.ToEntityEntry().Entity));
        foreach (var changed in byHooks)
        {
            work.AddRange(new ChangedValues(tracker, changed, AttributionByLinks([changed.Entry])).Read());
        }

        work.AddRange(record.Commands.Select(ran => new SqlStatement(AttributionOf(ran.By), ran.Command)));
        return work;
    }

    /// <summary>Notes which properties the caller has changed. Call it once the run is taken back.</summary>
    public void NoteCallersChanges()
    {
        foreach (var trigger in _triggers.Values)
        {
            trigger.NoteCallersChanges();
        }
    }

    private IEnumerable<AddedRows> ReadAddedRows(List<NewEntityUndo> added)
    {
        var calls = new Dictionary<object, RunRecord.Call>(ReferenceEqualityComparer.Instance);
        record.Added.ForEach(entity => calls.TryAdd(entity.Entity, entity.By));

        var entities = added.ConvertAll(entity =>
            new AddedEntity(tracker, entity.Entry, hasHadHooks: record.Finished.Contains(entity.Entry)));
        foreach (var (first, linked) in LinkedEntities.Group(entities))
        {
            var entries = linked.ConvertAll(entity => entity.Entry);
            var attribution = calls.TryGetValue(first.Entry.ToEntityEntry().Entity, out var call)
                ? AttributionOf(call)
                : AttributionByLinks(entries);
            entries.ForEach(entry => _attributionsOfNew[entry] = attribution);
            yield return new(attribution, linked);
        }
    }

    // If the hook ran for an entity that another hook had added, its work counts as done for the change that led to
    // that entity.
    private Attribution AttributionOf(RunRecord.Call call)
    {
        var triggers = _attributionsOfNew.GetValueOrDefault(call.Entity.Entry)?.Triggers ?? [_triggers[call.Entity]];
        return new(triggers, call.Method);
    }

    // EF raises no event that shows which hook has set a value or filled a navigation. So the work is attributed to the
    // nearest related entity that the caller has changed.
    private Attribution AttributionByLinks(List<IUpdateEntry> entries)
    {
        var seen = entries.ToHashSet();
        for (var level = entries; level.Count > 0; level = [.. level.SelectMany(PrincipalsOf).Where(seen.Add)])
        {
            if (AttributionAmong(level) is { } attribution)
            {
                return attribution;
            }
        }

        return AttributionAmong(entries.SelectMany(DependentsOf)) ?? AnyOfTheCallersChanges;
    }

    private Attribution? AttributionAmong(IEnumerable<IUpdateEntry> entries)
    {
        List<Trigger> triggers = [.. entries.Select(CallersChanges.GetValueOrDefault).OfType<Trigger>().Distinct()];
        return triggers.Count > 0 ? new(triggers) : null;
    }

    private IEnumerable<IUpdateEntry> PrincipalsOf(IUpdateEntry entry) =>
        entry.EntityType.GetForeignKeys().Select(key => tracker.FindPrincipal(entry, key)).OfType<IUpdateEntry>();

    private IEnumerable<IUpdateEntry> DependentsOf(IUpdateEntry entry) =>
        entry.EntityType.GetReferencingForeignKeys().SelectMany(key => tracker.GetDependents(entry, key));
}
