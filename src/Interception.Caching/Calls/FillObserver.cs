namespace Interception.Caching;

/// <summary>Hears, through a <see cref="CallObserver"/>, what a method relies on while it fills an entry: guards, and other entries.</summary>
/// <param name="method">The one that fills.</param>
/// <param name="tags">Those of its entry.</param>
/// <param name="log">The container's.</param>
internal sealed class FillObserver(CachedMethod method, Tag[] tags, CacheLog log)
{
    private volatile bool _dependsOnCaller;
    private volatile bool _hasAskedGuard;

    /// <summary>Whether a guard that no hit may skip has had a say in the result, which then holds for this caller only.</summary>
    public bool DependsOnCaller => _dependsOnCaller;

    /// <summary>Whether any guard was asked, even one that a hit may skip. An error may then be its refusal of this one caller.</summary>
    public bool HasAskedGuard => _hasAskedGuard;

    public void Hear(object report)
    {
        if (report is GuardAsked asked)
        {
            HearGuard(asked);
        }
        else if (report is EntryRead read)
        {
            HearEntry(read);
        }
    }

    private void HearGuard(GuardAsked asked)
    {
        _hasAskedGuard = true;
        var marker = (MarkerAttribute)asked.Marker.Attribute;
        var guard = (marker as UseGuardAttribute)?.GuardType;
        if (MaySkip(marker.GetType()) || MaySkip(guard))
        {
            return;
        }

        var what = guard is null ? $"the mandatory marker {asked.Marker}" : $"the guard {TypeNames.Short(guard)}, from {asked.Marker}";
        var isOwnInnerMarker = asked.Method == method.Info && marker.Order >= method.Marker.Order;
        KeepPrivate(
            Layouts.DefinitionOf(marker.GetType()) == typeof(UseGuardAttribute<>) ? guard! : marker.GetType(),
            $"{what} of {TypeNames.Short(asked.TargetType)}.{asked.Method.Name}",
            isOwnInnerMarker ? "Give that marker Order = MarkerOrder.Cache - 1" : "Cache a method that is inside the guard");
    }

    private void HearEntry(EntryRead read)
    {
        // A hit there asks no guard, and this method's key may not tell callers apart as that one's does.
        foreach (var guard in read.Method.Marker.SkipInnerGuards.Where(guard => !MaySkip(guard)))
        {
            var skipped = $"{TypeNames.Short(guard)}, on which the entry of {read.Method.Name} relies";
            KeepPrivate(guard, skipped, "Take [Cache] off the outer method");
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

    private bool MaySkip(Type? guard) => Array.Exists(method.Marker.SkipInnerGuards, skipped => skipped.IsAssignableFrom(guard));

    private void KeepPrivate(Type toList, string skipped, string fix)
    {
        _dependsOnCaller = true;
        log.DependsOnGuard(method.Name, skipped, fix, TypeNames.Short(toList));
    }
}

/// <summary>Tells the fills around a call that it is about to be answered from an entry, or to fill one.</summary>
internal sealed record EntryRead(CachedMethod Method, Tag[] Tags);
