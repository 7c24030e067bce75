namespace Interception.EntityFrameworkCore;

/// <summary>The work of an earlier run of the hooks, sorted by whether a later run has done it again.</summary>
internal sealed class RunComparison
{
    public RunComparison(IEnumerable<HookWork> earlier, ILookup<WorkKey, HookWork> later)
    {
        Missing.AddRange(earlier.Where(work => work.IsOnceOnly));
        foreach (var key in earlier.Where(work => !work.IsOnceOnly).GroupBy(work => work.Key))
        {
            Compare(key, [.. later[key.Key]]);
        }
    }

    /// <summary>The work that the later run has done again, just the same.</summary>
    public List<HookWork> Repeated { get; } = [];

    /// <summary>The work for which the later run has done nothing that could stand in.</summary>
    public List<HookWork> Missing { get; } = [];

    /// <summary>
    /// The work for which the later run has added other rows of the same kind, which may be newer versions or further
    /// rows.
    /// </summary>
    public List<(List<HookWork> Earlier, List<HookWork> Later)> Unclear { get; } = [];

    /// <summary>
    /// The earlier work that is left if each later row replaces the earlier one that is most like it. Where several are
    /// equally like it, none is replaced.
    /// </summary>
    public static List<HookWork> NotSuperseded(List<HookWork> earlier, List<HookWork> later)
    {
        if (earlier.Count <= later.Count)
        {
            return [];
        }

        var left = earlier.ToList();
        foreach (var newer in later)
        {
            if (left.GroupBy(newer.CountDifferences).MinBy(alike => alike.Key)!.ToList() is [var closest])
            {
                left.Remove(closest);
            }
        }

        return left;
    }

    private void Compare(IEnumerable<HookWork> earlier, List<HookWork> later)
    {
        var unmatched = new List<HookWork>();
        foreach (var work in earlier)
        {
            var index = later.FindIndex(other => work.CountDifferences(other) == 0);
            if (index < 0)
            {
                unmatched.Add(work);
                continue;
            }

            later.RemoveAt(index);
            Repeated.Add(work);
        }

        if (later.Count == 0)
        {
            Missing.AddRange(unmatched);
        }
        else if (unmatched.Count > 0)
        {
            Unclear.Add((unmatched, later));
        }
    }
}
