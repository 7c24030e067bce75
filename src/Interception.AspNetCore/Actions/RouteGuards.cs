namespace Interception.AspNetCore;

/// <summary>
/// Finds the guards that a route asks. They come from the action's metadata and not from its plan, so that a guard also
/// holds on an action that no proxy covers.
/// </summary>
internal static class RouteGuards
{
    private static readonly Obstacle HasNoArguments = new(
        ProblemIds.MarkerRefused,
        "it needs an argument, and a route's guards run before any is bound",
        "Put it on the method of a service that the action calls")
    { OffersOptOut = false };

    /// <summary>
    /// The uses to ask for, outermost first. What keeps one from running goes to <paramref name="problems"/>.
    /// </summary>
    public static UseGuardAttribute[] Of(
        ScannedMethod action, WebContainer container, List<InterceptionProblem> problems)
    {
        var nearestFirst = action.Metadata.Entries.Where(entry => Applies(entry, action)).ToList();
        var outermostFirst = nearestFirst
            .GroupBy(entry => entry.Site)
            .Reverse()
            .SelectMany(site => site)
            .OrderBy(entry => (MarkerOf(entry).Order, entry.Site.Rule?.Index ?? int.MaxValue));

        // Uses that ask the same are asked once: at the place of the outermost, with the settings of the nearest.
        var asked = outermostFirst
            .Select(entry => nearestFirst.Find(nearer => MarkerOf(nearer).AsksTheSameAs(MarkerOf(entry))) ?? entry)
            .Distinct()
            .ToList();
        foreach (var entry in asked)
        {
            container.CheckComponent(MarkerOf(entry).GuardType)?.Report(
                Names.Full(action.Class.Type), [StepOf(entry)], problems);
        }

        var needArguments = nearestFirst.Where(entry => MarkerOf(entry).NeedsArguments).Select(StepOf);
        HasNoArguments.Report(Names.Of(action.Class.Type, action.Info), needArguments, problems);
        return [.. asked.Select(MarkerOf)];
    }

    // A guard is mandatory unless its own marker exempts the method.
    private static bool Applies(MetadataEntry entry, ScannedMethod action) =>
        entry.Attribute is UseGuardAttribute marker
        && !(marker.IsAskedForEachUse && action.Metadata.OverriderOf(entry) is not null)
        && Mandatory.IsOn(action, entry);

    private static UseGuardAttribute MarkerOf(MetadataEntry entry) => (UseGuardAttribute)entry.Attribute;

    private static Step StepOf(MetadataEntry entry) => new(entry) { IsMandatory = true };
}
