using Microsoft.EntityFrameworkCore.Update;

namespace Interception.EntityFrameworkCore;

/// <summary>Turns what one run of Pre hooks has done into pieces of work, and finds the change that each was done for.</summary>
internal sealed class RunReader(IUpdateAdapter tracker, RunRecord record)
{
    private readonly Dictionary<PendingEntity, Cause> _causes = record.Rounds.SelectMany(round => round).ToDictionary(due => due, due => new Cause(due));
    private readonly Dictionary<IUpdateEntry, Origin> _originsOfNew = [];

    private Dictionary<IUpdateEntry, Cause> CallersChanges =>
        field ??= record.Rounds.Take(1).SelectMany(round => round).ToDictionary(due => due.Entry, due => _causes[due]);

    private Origin AnyOfTheCallersChanges =>
        field ??= new([.. CallersChanges.Values]);

    public List<HookWork> Read(DueUndo due)
    {
        var work = ReadAddedRows(due.Added).ToList<HookWork>();
        foreach (var changed in due.Changed.Where(changed => !record.Cascaded.Contains(changed.Entry.ToEntityEntry().Entity)))
        {
            work.AddRange(new ChangedValues(tracker, changed, OriginByLinks([changed.Entry])).Read());
        }

        work.AddRange(record.Commands.Select(ran => new SqlStatement(OriginOf(ran.By), ran.Command)));
        return work;
    }

    /// <summary>To be called once the run is taken back.</summary>
    public void NoteCallersChanges()
    {
        foreach (var cause in _causes.Values)
        {
            cause.NoteCallersChanges();
        }
    }

    private IEnumerable<AddedRows> ReadAddedRows(List<NewEntityUndo> added)
    {
        var hooked = _causes.Keys.Where(due => due.HasHadPreHooks).Select(due => due.Entry).ToHashSet();
        var calls = new Dictionary<object, RunRecord.Call>(ReferenceEqualityComparer.Instance);
        record.Added.ForEach(entity => calls.TryAdd(entity.Entity, entity.By));

        var entities = added.ConvertAll(entity => new AddedEntity(tracker, entity.Entry, hooked.Contains(entity.Entry)));
        foreach (var (first, linked) in LinkedEntities.Group(entities))
        {
            var entries = linked.ConvertAll(entity => entity.Entry);
            var origin = calls.TryGetValue(first.Entry.ToEntityEntry().Entity, out var call) ? OriginOf(call) : OriginByLinks(entries);
            entries.ForEach(entry => _originsOfNew[entry] = origin);
            yield return new(origin, linked);
        }
    }

    // What is done for an entity that a hook has added is done for the change that it was added for.
    private Origin OriginOf(RunRecord.Call call) => new(_originsOfNew.GetValueOrDefault(call.Entity.Entry)?.Causes ?? [_causes[call.Entity]], call.Hook);

    // No event tells which hook has set a value or filled a navigation. It is taken to be one for the nearest entity that the caller has changed.
    private Origin OriginByLinks(List<IUpdateEntry> entries)
    {
        var seen = entries.ToHashSet();
        for (var level = entries; level.Count > 0; level = [.. level.SelectMany(PrincipalsOf).Where(seen.Add)])
        {
            if (OriginAmong(level) is { } origin)
            {
                return origin;
            }
        }

        return OriginAmong(entries.SelectMany(DependentsOf)) ?? AnyOfTheCallersChanges;
    }

    private Origin? OriginAmong(IEnumerable<IUpdateEntry> entries)
    {
        List<Cause> causes = [.. entries.Select(CallersChanges.GetValueOrDefault).OfType<Cause>().Distinct()];
        return causes.Count > 0 ? new(causes) : null;
    }

    private IEnumerable<IUpdateEntry> PrincipalsOf(IUpdateEntry entry) =>
        entry.EntityType.GetForeignKeys().Select(key => tracker.FindPrincipal(entry, key)).OfType<IUpdateEntry>();

    private IEnumerable<IUpdateEntry> DependentsOf(IUpdateEntry entry) =>
        entry.EntityType.GetReferencingForeignKeys().SelectMany(key => tracker.GetDependents(entry, key));
}
