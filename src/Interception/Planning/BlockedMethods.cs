namespace Interception;

/// <summary>
/// Turns the methods on which markers cannot hold into problems. A base class in a package may bring dozens for one
/// cause, and its code cannot be changed, so those become one problem, with fixes for the application's own code.
/// </summary>
internal sealed class BlockedMethods(Type real, List<InterceptionProblem> problems)
{
    private const int MethodsNamed = 2;

    private readonly List<(MethodPlan Method, Obstacle Obstacle, List<Step> Steps)> _inherited = [];

    /// <summary>Gives the method's plan with no steps, and notes those that may not be skipped.</summary>
    public MethodPlan Block(MethodPlan method, Obstacle obstacle)
    {
        if (!method.IsInheritedFromOtherAssembly || !Array.TrueForAll(method.Chain, step => step.CoversManyMethods))
        {
            obstacle.Report(Names.Of(real, method.Method), method.Chain, problems);
        }
        else if (method.Chain.Where(step => !step.MayBeSkipped).ToList() is [_, ..] needed)
        {
            _inherited.Add((method, obstacle, needed));
        }

        return method.Without(_ => true, obstacle.Cause);
    }

    /// <summary>Adds a problem for each cause that blocks inherited methods.</summary>
    /// <param name="interfacesThatWork">
    /// Finds interfaces that the class could be exposed as instead, with no problem. May find none.
    /// </param>
    public void ReportInherited(Func<Type[]>? interfacesThatWork = null)
    {
        var byCause = _inherited.GroupBy(blocked =>
            (blocked.Obstacle.Cause, blocked.Method.Method.DeclaringType!.Assembly));
        foreach (var sameCause in byCause)
        {
            var obstacle = sameCause.First().Obstacle;
            var methods = sameCause.Select(blocked => blocked.Method).ToList();
            var steps = sameCause.SelectMany(blocked => blocked.Steps).ToList();
            var interfaces = interfacesThatWork?.Invoke() ?? [];
            var fixes = new InheritedMethodFixes(real, obstacle, methods, steps).Describe(interfaces);
            var (member, place) = methods is [var only]
                ? (Names.Of(real, only.Method), "here")
                : (Names.Full(real), Describe(methods));
            var cause = $"{Obstacle.MarkersOf(steps)} cannot run {place}: {obstacle.Cause}.";
            problems.Add(new(obstacle.Id, member, cause, fixes) { IsFatal = steps.Exists(step => step.IsMandatory) });
        }
    }

    private static string Describe(List<MethodPlan> methods)
    {
        var signatures = methods.Take(MethodsNamed).Select(method => Names.Signature(method.Method));
        var examples = string.Join(" and ", signatures);
        return $"on {methods.Count} inherited methods, {(methods.Count > MethodsNamed ? "such as " : "")}{examples}";
    }
}
