namespace Interception;

/// <summary>Collects, for each rule, the classes that it matches and that nothing would intercept.</summary>
internal sealed class UnservedRules(IReadOnlyList<Rule> rules, Planner planner)
{
    private const int ClassesNamed = 20;

    private readonly Dictionary<int, (Rule Rule, List<string> Classes)> _found = [];

    /// <summary>False once every rule's warning names as many classes as it can.</summary>
    public bool HasRoom => !rules.All(IsFull);

    public IEnumerable<InterceptionProblem> Problems => _found.Values.Select(found => new InterceptionProblem(
        ProblemIds.NoRegistration,
        found.Rule.ToString(),
        "The rule matches classes that no registration makes, and so runs on none of their objects: "
        + $"{List(found.Classes)}.",
        "Put [Woven] on those that a framework constructs, and narrow the rule to leave out the rest.")
    { IsWarning = true });

    /// <summary>
    /// Whether planning the class could add to a warning. Most classes are spared that, and many the reading of their
    /// methods.
    /// </summary>
    public bool MayName(Type type)
    {
        // One rule may match because of what another has appended, so a match of any counts.
        var mayMatch = rules.Any(rule => rule.Level != MetadataLevel.Class) || MatchesClassRule(type);
        return mayMatch && planner.MetadataOf(type).Methods.Any(GetsMarkerToReport);
    }

    public void Add(Type type, IEnumerable<Step> steps)
    {
        foreach (var rule in steps.Select(step => step.Source.Site.Rule).OfType<Rule>().Distinct())
        {
            _found.TryAdd(rule.Index, (rule, []));
            _found[rule.Index].Classes.Add(Names.Full(type));
        }
    }

    private static string List(List<string> names) =>
        string.Join(", ", names.Take(ClassesNamed)) + (names.Count > ClassesNamed ? " and more" : "");

    private bool IsFull(Rule rule) =>
        _found.TryGetValue(rule.Index, out var found) && found.Classes.Count > ClassesNamed;

    private bool GetsMarkerToReport(ScannedMethod method) =>
        method.Method.LeftOutBecause is null
        && method.Metadata.Entries.Any(entry =>
            entry is { Attribute: MarkerAttribute, Site.Rule: { } rule } && !IsFull(rule));

    private bool MatchesClassRule(Type type)
    {
        var reader = new AttributeReader(type);
        var scanned = new ScannedClass(type, new Metadata([.. reader.ReadClass()]));
        return rules.Any(rule => reader.Try(type, "", () => rule.Matches(scanned)));
    }
}
