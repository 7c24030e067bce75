namespace Interception;

/// <summary>
/// One container's metadata and class plans, each worked out once. The caches do not keep a class from unloading.
/// </summary>
internal sealed class Planner(
    IReadOnlyList<Rule> rules, DeclaredResults? results = null, MarkerSetting[]? settings = null)
{
    private readonly TypeCache<ClassMetadata> _metadata = new();
    private readonly TypeCache<ClassPlan?> _plans = new();

    public ClassMetadata MetadataOf(Type type) =>
        _metadata.GetOrAdd(type, static (key, planner) => planner.ReadMetadata(key), this);

    /// <summary>Whether the class has a marker, or there is something else to tell about it.</summary>
    public bool IsRelevant(Type type) => ClassPlanOf(type) is not null;

    /// <summary>Null unless the class <see cref="IsRelevant"/>.</summary>
    public ClassPlan? ClassPlanOf(Type type) =>
        _plans.GetOrAdd(type, static (key, planner) => planner.PlanClass(key), this);

    /// <summary>
    /// The problems of an object of the class that is intercepted under <paramref name="inForce"/>, or not at all, and
    /// has to stay so.
    /// </summary>
    public List<InterceptionProblem> Unmet(Type type, ClassMetadata? inForce, Obstacle obstacle) =>
        ClassPlanOf(type) is { } plan && !ReferenceEquals(plan.Metadata, inForce)
            ? UnmetMarkers.Find(plan, inForce, obstacle)
            : [];

    private static bool IsInterceptor(Type type) =>
        typeof(IMethodInterceptor).IsAssignableFrom(type) && !typeof(Attribute).IsAssignableFrom(type);

    // Handlers, guards, pipes and Castle's interceptors run inside chains, and intercepting them would go round in
    // circles.
    public static bool IsInfrastructure(Type type) =>
        Framework.Owns(type)
        || Array.Exists(type.GetInterfaces(), contract => contract.Assembly == typeof(Planner).Assembly
            || (contract.Name is "IInterceptor" or "IAsyncInterceptor"
                && (Framework.Owns(contract)
                    || contract.Namespace?.EndsWith(".DynamicProxy", StringComparison.Ordinal) == true)));

    private ClassMetadata ReadMetadata(Type type)
    {
        var written = ClassMetadataBuilder.Build(type, IsInterceptor(type) ? [] : rules, IsInfrastructure(type));
        return settings is null ? written : ClassSettings.Apply(written, settings);
    }

    private ClassPlan? PlanClass(Type type)
    {
        if (type.IsArray || type.IsSubclassOf(typeof(Delegate)) || Framework.IsThisLibrary(type))
        {
            return null;
        }

        var rulesMayMatch = rules.Count > 0
            && (!IsInfrastructure(type) || rules.Any(rule => rule.Level == MetadataLevel.Class || rule.Includes(type)));
        var plan = rulesMayMatch || MarkerSearch.IsMarked(type)
            ? ClassPlanner.Plan(MetadataOf(type), results ?? DeclaredResults.None)
            : null;
        return plan is { IsRelevant: true } ? plan : null;
    }
}
