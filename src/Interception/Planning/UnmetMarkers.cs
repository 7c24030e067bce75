namespace Interception;

/// <summary>
/// Finds what a class's plan asks for and an object lacks, because it was made under other rules or under none.
/// </summary>
internal static class UnmetMarkers
{
    /// <param name="plan">What is asked for.</param>
    /// <param name="inForce">The metadata under which the object is intercepted, or null if it is not.</param>
    /// <param name="obstacle">Why that cannot be changed.</param>
    public static List<InterceptionProblem> Find(ClassPlan plan, ClassMetadata? inForce, Obstacle obstacle)
    {
        List<InterceptionProblem> problems = inForce is null ? [.. plan.Problems] : [];
        var theirs = inForce?.Methods.ToLookup(method => MethodKey.Of(method.Info));
        var unmet = plan.Methods.Where(method => method.IsIntercepted)
            .SelectMany(method => theirs is null ? method.Chain : Missing(method, theirs[MethodKey.Of(method.Method)]));
        obstacle.Report(Names.Full(plan.Type), unmet, problems);
        return problems;
    }

    // What is written on the class is the same everywhere. An appended attribute that is no marker counts too, since a
    // guard may read it.
    private static IEnumerable<Step> Missing(MethodPlan method, IEnumerable<ScannedMethod> inForce)
    {
        var theirs = inForce.SelectMany(other => other.Metadata.Entries).ToList();
        return method.Scanned.Metadata.Entries
            .Where(entry => entry.Site.Rule is not null && !theirs.Exists(other => HasSameRuleOrValue(other, entry)))
            .SelectMany(entry => entry.Attribute is MarkerAttribute
                ? method.Chain.Where(step => step.Source == entry)
                : [new Step(entry) { IsMandatory = method.IsGuarded }]);
    }

    private static bool HasSameRuleOrValue(MetadataEntry one, MetadataEntry other) =>
        ReferenceEquals(one.Site.Rule, other.Site.Rule) || AttributeValues.AreEqual(one.Attribute, other.Attribute);
}
