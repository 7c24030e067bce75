namespace Interception;

/// <summary>
/// In a trimmed app, finds the rules that may be meant for a package's class. The build step keeps the methods of the
/// app's own classes and of marked ones. Any other class seems to have none, so the planner has nothing to report.
/// </summary>
internal sealed class TrimmedClassCheck : Check
{
    private static readonly Obstacle NotWoven = new(
        ProblemIds.Trimmed,
        "the class comes from a package and is not woven, and an app with PublishAot or PublishTrimmed has no proxies",
        "Narrow the rule to leave the class out");

    public override IEnumerable<InterceptionProblem> OfContainer(InterceptedContainer container) =>
        Platform.IsTrimmed
            ? Find(container.Adapter.Registrations.Select(registration => registration.Class), container)
            : [];

    public override IEnumerable<InterceptionProblem> OfProduct(
        Type type, Registration registration, InterceptedContainer container) =>
        Platform.IsTrimmed && type != registration.Class ? Find([type], container) : [];

    private static List<InterceptionProblem> Find(IEnumerable<Type> types, InterceptedContainer container)
    {
        var rules = container.Setup.Options.Rules;
        var problems = new List<InterceptionProblem>();
        var unseen = rules.Count == 0
            ? []
            : types.Distinct().Where(type => MayBeTrimmed(type) && !container.Planner.IsRelevant(type)).ToList();
        foreach (var type in rules.Any(rule => rule.Level == MetadataLevel.Class) ? unseen : [])
        {
            var metadata = container.Planner.MetadataOf(type);
            var markers = metadata.Class.Metadata.InForce<MarkerAttribute>();
            NotWoven.Report(Names.Full(type), markers.Select(entry => Step.Unplanned(entry, metadata)), problems);
        }

        foreach (var rule in rules.Where(rule => rule is { Level: MetadataLevel.Method, SkipsUnsupported: false }))
        {
            if (unseen.FindAll(type => !Planner.IsInfrastructure(type) || rule.Includes(type)) is [_, ..] classes)
            {
                problems.Add(CannotSeeMethods(rule, classes));
            }
        }

        return problems;
    }

    private static bool MayBeTrimmed(Type type) =>
        Types.IsConcrete(type)
        && !type.IsArray
        && !Framework.IsThisLibrary(type)
        && !Application.Owns(type.Assembly)
        && WovenClass.Of(type) is null;

    private static InterceptionProblem CannotSeeMethods(Rule rule, List<Type> classes) => new(
        ProblemIds.Trimmed,
        $"{rule}",
        "Trimming removes the methods of packages' classes from view, so the rule appends nothing to these: "
        + $"{string.Join(", ", classes.Select(Names.Full))}.",
        "If it is not meant for them, add SkipUnsupported() to the rule.")
    { IsWarning = true };
}
