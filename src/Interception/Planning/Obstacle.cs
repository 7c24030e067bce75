namespace Interception;

/// <summary>Why markers cannot run somewhere, before it is known which markers and whether that is a problem.</summary>
/// <param name="Id">The problem's id.</param>
/// <param name="Cause">Completes "The marker cannot run here: …".</param>
/// <param name="Fix">What to change, without a full stop.</param>
internal sealed record Obstacle(string Id, string Cause, string Fix)
{
    /// <summary>Whether doing without the marker on this method is worth offering as a second fix.</summary>
    public bool OffersOptOut { get; init; } = true;

    public static string MarkersOf(IEnumerable<Step> steps)
    {
        // A rule's description can be a whole predicate, so its markers share one mention of it.
        var byRule = steps
            .Select(step => step.Source)
            .GroupBy(entry => entry.Site.Rule is null ? entry.ToString() : entry.Site.ToString());
        return string.Join(" and ", byRule.Select(entries => $"{LabelsOf(entries)} {entries.First().Site}"));

        static string LabelsOf(IEnumerable<MetadataEntry> entries) =>
            string.Join(" and ", entries.Select(entry => entry.Label).Distinct());
    }

    /// <summary>
    /// Adds one problem for the steps, unless their rules have all agreed to skip what is unsupported.
    /// </summary>
    public void Report(string member, IEnumerable<Step> steps, List<InterceptionProblem> problems, bool maySkip = true)
    {
        var needed = steps.Where(step => !maySkip || !step.MayBeSkipped).ToList();
        if (needed.Count == 0)
        {
            return;
        }

        var fix = OffersOptOut ? $"{Fix.TrimEnd('.')}, or {OptOut(needed)}." : $"{Fix.TrimEnd('.')}.";
        var isFatal = needed.Exists(step => step.IsMandatory);
        problems.Add(new(Id, member, Wording.CannotHold(MarkersOf(needed), Cause), fix) { IsFatal = isFatal });
    }

    private static string OptOut(List<Step> steps)
    {
        if (steps.Exists(step => step.IsMandatory))
        {
            return Wording.KeepMandatoryMarker;
        }

        if (steps.TrueForAll(step => step.Source.Origin == MetadataOrigin.Rule))
        {
            return "add SkipUnsupported() to the rule";
        }

        return steps.TrueForAll(step => step.CoversManyMethods) ? Wording.ExcludeMethod : Wording.RemoveMarker;
    }
}
