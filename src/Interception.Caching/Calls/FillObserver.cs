namespace Interception.Caching;

/// <summary>
/// Learns, through a <see cref="CallObserver"/>, what a method relies on while it fills an entry: the guards that are
/// asked, and the other entries that are read.
/// </summary>
/// <param name="method">The method that fills the entry.</param>
/// <param name="tags">The tags of the entry.</param>
/// <param name="log">Takes the warnings.</param>
internal sealed class FillObserver(CachedMethod method, Tag[] tags, CacheLog log)
{
    private volatile bool _dependsOnCaller;
    private volatile bool _hasAskedGuard;

    /// <summary>
    /// Whether a guard that no hit may skip has had a say in the result, which then holds for this caller only.
    /// </summary>
    public bool DependsOnCaller => _dependsOnCaller;

    /// <summary>
    /// Whether any guard was asked, even one that a hit may skip. An error may then be its refusal of this one caller.
    /// </summary>
    public bool HasAskedGuard => _hasAskedGuard;

    public void Observe(object report)
    {
        if (report is GuardAsked asked)
        {
            ObserveGuard(asked);
        }
        else if (report is EntryRead read)
        {
            ObserveEntry(read);
        }
    }

    private void ObserveGuard(GuardAsked asked)
    {
        _hasAskedGuard = true;
        var marker = (MarkerAttribute)asked.Marker.Attribute;
        var guard = (marker as UseGuardAttribute)?.GuardType;
        if (MaySkip(marker.GetType()) || MaySkip(guard))
        {
            return;
        }

        var what = guard is null
            ? $"the mandatory marker {asked.Marker}"
            : $"the guard {TypeNames.Short(guard)}, from {asked.Marker}";
        var isOwnInnerMarker = asked.Method == method.Info && marker.Order >= method.Marker.Order;
        KeepFromCache(
            Layouts.DefinitionOf(marker.GetType()) == typeof(UseGuardAttribute<>) ? guard! : marker.GetType(),
            $"{what} of {TypeNames.Short(asked.TargetType)}.{asked.Method.Name}",
            isOwnInnerMarker
                ? "Give that marker Order = MarkerOrder.Cache - 1"
                : "Cache a method that is inside the guard");
    }

    private void ObserveEntry(EntryRead read)
    {
        // The inner method lets a hit skip these guards, so they may not be asked now. The outer result relies on them
        // all the same, and its key may not tell callers apart as the inner key does.
        foreach (var guard in read.Method.Marker.SkipInnerGuards.Where(guard => !MaySkip(guard)))
        {
            var skipped = $"{TypeNames.Short(guard)}, on which the entry of {read.Method.Name} relies";
            KeepFromCache(guard, skipped, "Take [Cache] off the outer method");
        }

        if (method.Marker.IgnoreInnerTags)
        {
            return;
        }

        foreach (var missing in read.Tags.Where(inner => !Array.Exists(tags, own => own.Text == inner.Text)))
        {
            log.LacksInnerTag(method.Name, read.Method.Name, missing.Template);
        }
    }

    private bool MaySkip(Type? guard) =>
        Array.Exists(method.Marker.SkipInnerGuards, skipped => skipped.IsAssignableFrom(guard));

    private void KeepFromCache(Type guardToList, string skipped, string fix)
    {
        _dependsOnCaller = true;
        log.DependsOnGuard(method.Name, skipped, fix, TypeNames.Short(guardToList));
    }
}

/// <summary>
/// The report that a cached call sends to the <see cref="FillObserver"/> of each fill that it is part of.
/// </summary>
internal sealed record EntryRead(CachedMethod Method, Tag[] Tags);
