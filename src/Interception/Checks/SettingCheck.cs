namespace Interception;

/// <summary>
/// Finds the configuration keys that name no marker, setting or value, and the filters that reach no marker.
/// </summary>
internal sealed class SettingCheck : Check
{
    public override IEnumerable<InterceptionProblem> OfContainer(InterceptedContainer container) =>
        container.Setup.Options.HasSettings ? FindInOwnSettings(container) : [];

    /// <param name="lists">The settings to check.</param>
    /// <param name="classes">The classes that the container is known to make.</param>
    /// <param name="planner">The container's planner.</param>
    public static List<InterceptionProblem> Find(
        IEnumerable<SettingList> lists, IEnumerable<Type> classes, Planner planner)
    {
        var markers = new KnownMarkers(classes, planner);
        List<InterceptionProblem> problems = [];
        foreach (var list in lists)
        {
            problems.AddRange(list.Problems);
            problems.AddRange(list.Settings.Select(setting => Check(setting, markers)).OfType<InterceptionProblem>());
        }

        return problems;
    }

    // A child scope has its parent's settings first, and those have been checked.
    private static List<InterceptionProblem> FindInOwnSettings(InterceptedContainer container) => Find(
        container.Setup.Options.SettingLists.Skip(container.Parent?.Setup.Options.SettingLists.Count() ?? 0),
        container.Adapter.Registrations.Select(registration => registration.Class),
        container.Planner);

    private static InterceptionProblem? Check(MarkerSetting setting, KnownMarkers markers)
    {
        if (setting is ConfiguredSetting key && !markers.Types.Any(key.Changes))
        {
            return markers.Types.FirstOrDefault(key.IsNamedAs) is { } named
                ? key.MistakeFor(named)
                : key.NoSuchMarker(markers.Types);
        }

        return setting.Filter is null || markers.UsesAmong(setting.MayReach).Any(IsReached)
            ? null
            : ReachesNothing(setting, markers.UsesAmong(_ => true).Where(use => setting.Changes(use.Marker)));

        bool IsReached(KnownMarkers.Use use) =>
            setting.Changes(use.Marker) && setting.ReachOf(use.Class, use.Method) != SettingReach.None;
    }

    // It may be meant for an assembly that is loaded later, or not in every deployment.
    private static InterceptionProblem ReachesNothing(MarkerSetting setting, IEnumerable<KnownMarkers.Use> uses)
    {
        var names = uses.SelectMany(NamesOf).Distinct().ToList();
        var nearest = names.Find(name => name.EndsWith($".{setting.Filter}", StringComparison.OrdinalIgnoreCase))
            ?? names.Find(name => name.Equals($"{setting.Filter}Async", StringComparison.OrdinalIgnoreCase))
            ?? Spelling.Nearest(setting.Filter!, names);
        return new(
            ProblemIds.SettingReachesNothing,
            setting.Source,
            $"{setting.Filter} matches no class or method that has this marker, so the setting changes nothing.",
            nearest is null ? "No loaded class has the marker. Remove the setting." : $"Did you mean {nearest}?")
        { IsWarning = true };

        static IEnumerable<string> NamesOf(KnownMarkers.Use use) =>
            [Names.Category(use.Class), $"{Names.Category(use.Class)}.{use.Method}"];
    }
}
