using System.Reflection;
using System.Runtime.CompilerServices;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace Interception;

/// <summary>
/// Looks at the marked classes of a hosted app that no registration makes, whatever framework may construct them.
/// A woven one is planned and checked now. Any other is a warning, since its markers would not run.
/// </summary>
internal sealed class UnregisteredClassCheck : Check
{
    private const int ClassesNamed = 20;
    private const string IfFrameworkMakesIt = "If a framework constructs it, put [Woven] on it. Otherwise register it, or take the marker off.";

    public override IEnumerable<InterceptionProblem> OfApplication(IScopeAdapter root)
    {
        var container = root.Container;
        if (!container.CanSupply(typeof(IHostEnvironment)))
        {
            return [];
        }

        var byWhetherWoven = MarkedAndUnregistered(root).ToLookup(WovenClass.HasTwins);
        var plain = byWhetherWoven[false].Select(type => container.Planner.ClassPlanOf(type)!).ToList();
        return
        [
            .. byWhetherWoven[true].Where(type => !type.ContainsGenericParameters).SelectMany(type => CheckWoven(type, container)),
            .. plain.SelectMany(WrittenMarkers),
            .. MatchingRules(plain),
        ];
    }

    private static IEnumerable<Type> MarkedAndUnregistered(IScopeAdapter root)
    {
        var container = root.Container;
        var registered = container.Adapter.Registrations.Select(registration => registration.Class).ToList();
        var withBases = registered.SelectMany(Types.Hierarchy).Select(Types.Definition).ToHashSet();
        var assemblies = AppAssemblies.Of(root.GetService<IHostEnvironment>()?.ApplicationName, parts: [], registered).Where(Application.Owns);
        return assemblies.SelectMany(assembly => new AssemblyTypes(assembly).Types)
            .Where(type => !withBases.Contains(type) && AttributeReader.Loadable(type, MayBeCalled, false))
            .Where(type => container.Planner.IsRelevant(type) && !container.FactoryMayMake(type))
            .Where(type => type.ContainsGenericParameters || !container.CanSupply(type));
    }

    // Most of an app's classes are data, and need not be read any further.
    private static bool MayBeCalled(Type type) =>
        type is { IsClass: true, IsAbstract: false }
        && !Framework.IsThisLibrary(type)
        && !type.IsSubclassOf(typeof(Attribute))
        && !Planner.IsInfrastructure(type)
        && type.GetConstructors().Length > 0
        && (WovenClass.Of(type) is not null || Types.Hierarchy(type).Any(HasOwnMethods));

    private static bool HasOwnMethods(Type level) => !Framework.Owns(level) && Array.Exists(
        level.GetMethods(MethodScanner.Declared),
        method => method is { IsStatic: false, IsSpecialName: false } && !method.IsDefined(typeof(CompilerGeneratedAttribute), inherit: false));

    // Nothing says that this app uses the class, unless it is of a kind that the web framework finds. If it does, constructing it throws.
    private static IEnumerable<InterceptionProblem> CheckWoven(Type type, InterceptedContainer container)
    {
        var failures = container.Unregistered.BindingFor(type)?.Failures ?? [];
        var mayBeUnused = FrameworkKind.Of(type) is null;
        return failures.Select(problem => mayBeUnused ? problem.AsWarning() : problem).Concat(AmbiguousTwins(type, container));
    }

    private static IEnumerable<InterceptionProblem> AmbiguousTwins(Type type, InterceptedContainer container)
    {
        var constructors = type.GetConstructors();
        var written = WovenClass.WithoutTwins(constructors);
        var hasChoice = Array.Exists(constructors, constructor => constructor.IsDefined(typeof(ActivatorUtilitiesConstructorAttribute)));
        var parameters = written.SelectMany(constructor => constructor.GetParameters());
        if (written.Length > 1 && !hasChoice && parameters.Any(parameter => !parameter.IsOptional && !container.CanSupply(parameter.ParameterType)))
        {
            yield return new(
                ProblemIds.AmbiguousTwins,
                Names.Full(type),
                "It is woven and has several public constructors, so ActivatorUtilities.CreateFactory, which [TypeFilter] uses, "
                + "cannot choose one by its arguments.",
                "Put [ActivatorUtilitiesConstructor] on the one that frameworks are to call.")
            { IsWarning = true };
        }
    }

    private static IEnumerable<Step> StepsOf(ClassPlan plan) => plan.Methods.SelectMany(method => method.Chain);

    // A kind that the web framework is known to construct has a problem of its own.
    private static IEnumerable<InterceptionProblem> WrittenMarkers(ClassPlan plan)
    {
        if (FrameworkKind.Of(plan.Type) is null && StepsOf(plan).Where(step => step.Source.Site.Rule is null).ToList() is [_, ..] steps)
        {
            var isUnwoven = plan.Type.IsDefined(typeof(WovenAttribute), inherit: true);
            yield return new(
                ProblemIds.NoRegistration,
                Names.Full(plan.Type),
                $"No registration makes this class, so {Obstacle.MarkersOf(steps)} runs on none of its objects.",
                isUnwoven ? $"It has [Woven], but the build step has not run on {plan.Type.Assembly.GetName().Name}. Turn the step on." : IfFrameworkMakesIt)
            { IsWarning = true };
        }
    }

    private static IEnumerable<InterceptionProblem> MatchingRules(List<ClassPlan> plans) =>
        from plan in plans
        from rule in StepsOf(plan).Select(step => step.Source.Site.Rule).OfType<Rule>().Distinct()
        group Names.Full(plan.Type) by rule into classes
        select new InterceptionProblem(
            ProblemIds.NoRegistration,
            classes.Key.ToString(),
            $"The rule matches classes that no registration makes, and so runs on none of their objects: {List([.. classes])}.",
            "Put [Woven] on those that a framework constructs, and narrow the rule to leave out the rest.")
        { IsWarning = true };

    private static string List(List<string> names) =>
        string.Join(", ", names.Take(ClassesNamed)) + (names.Count > ClassesNamed ? $" and {names.Count - ClassesNamed} more" : "");
}
