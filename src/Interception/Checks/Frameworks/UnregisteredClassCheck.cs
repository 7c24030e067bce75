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
    private const string IfFrameworkMakesIt =
        "If a framework constructs it with the container's services, put [Woven] on it. Otherwise register it, "
        + "or take the marker off.";

    public override IEnumerable<InterceptionProblem> OfApplication(IScopeAdapter root)
    {
        var container = root.Container;
        if (!container.CanSupply(typeof(IHostEnvironment)))
        {
            return [];
        }

        var problems = new List<InterceptionProblem>();
        var tables = new MarkerTables();
        var rules = new UnservedRules([.. container.Setup.Options.Rules], container.Planner);
        var candidates = Unregistered(root).Where(type => AttributeReader.Loadable(type, IsWorthPlanning, false));
        foreach (var type in candidates.Where(type => IsMissed(type, container)))
        {
            if (!WovenClass.HasTwins(type))
            {
                var steps = container.Planner.ClassPlanOf(type)!.Methods.SelectMany(method => method.Chain).ToList();
                problems.AddRange(WrittenMarkers(type, steps.FindAll(step => step.Source.Site.Rule is null)));
                rules.Add(type, steps);
            }
            else if (!type.ContainsGenericParameters)
            {
                problems.AddRange(CheckWoven(type, container));
            }
        }

        return problems.Concat(rules.Problems);

        bool IsWorthPlanning(Type type) => WovenClass.Of(type) is not null || tables.MayBeMarked(type)
            ? MayBeCalled(type)
            : rules.HasRoom && MayBeCalled(type) && rules.MayName(type);
    }

    private static IEnumerable<Type> Unregistered(IScopeAdapter root)
    {
        var registered = root.Container.Adapter.Registrations.Select(registration => registration.Class).ToList();
        var withBases = registered.SelectMany(Types.Hierarchy).Select(Types.Definition).ToHashSet();
        var appName = root.GetService<IHostEnvironment>()?.ApplicationName;
        var assemblies = AppAssemblies.Of(appName, parts: [], registered).Where(Application.Owns);
        return assemblies.SelectMany(assembly => new AssemblyTypes(assembly).Types)
            .Where(type => type is { IsClass: true, IsAbstract: false } && !withBases.Contains(type));
    }

    private static bool IsMissed(Type type, InterceptedContainer container) =>
        container.Planner.IsRelevant(type)
        && !container.FactoryMayMake(type)
        && (type.ContainsGenericParameters || !container.CanSupply(type));

    // Most of an app's classes are data, and need not be read any further.
    private static bool MayBeCalled(Type type) =>
        !Framework.IsThisLibrary(type)
        && !type.IsSubclassOf(typeof(Attribute))
        && !Planner.IsInfrastructure(type)
        && type.GetConstructors().Length > 0
        && (WovenClass.Of(type) is not null || Types.Hierarchy(type).Any(HasOwnMethods));

    private static bool HasOwnMethods(Type level) => !Framework.Owns(level) && Array.Exists(
        level.GetMethods(MethodScanner.Declared),
        method =>
            method is { IsStatic: false, IsSpecialName: false } && !method.Has(typeof(CompilerGeneratedAttribute)));

    // Nothing says that this app uses the class, unless it is of a kind that the web framework finds. If it does,
    // constructing it throws.
    private static IEnumerable<InterceptionProblem> CheckWoven(Type type, InterceptedContainer container)
    {
        var failures = container.SelfAttaching.BindingFor(type)?.Failures ?? [];
        var mayBeUnused = FrameworkKind.Of(type) is null;
        return failures
            .Select(problem => mayBeUnused ? problem.AsWarning() : problem)
            .Concat(AmbiguousTwins(type, container));
    }

    private static IEnumerable<InterceptionProblem> AmbiguousTwins(Type type, InterceptedContainer container)
    {
        var constructors = type.GetConstructors();
        var written = WovenClass.WithoutTwins(constructors);
        var hasChoice = Array.Exists(
            constructors, constructor => constructor.Has(typeof(ActivatorUtilitiesConstructorAttribute)));
        var parameters = written.SelectMany(constructor => constructor.GetParameters());
        bool IsMissing(ParameterInfo parameter) =>
            !parameter.IsOptional && !container.CanSupply(parameter.ParameterType);
        if (written.Length > 1 && !hasChoice && parameters.Any(IsMissing))
        {
            yield return new(
                ProblemIds.AmbiguousTwins,
                Names.Full(type),
                "It is woven and has several public constructors, so ActivatorUtilities.CreateFactory, "
                + "which [TypeFilter] uses, "
                + "cannot choose one by its arguments.",
                "Put [ActivatorUtilitiesConstructor] on the one that frameworks are to call.")
            { IsWarning = true };
        }
    }

    private static string NotWovenIn(Assembly assembly) =>
        $"The build step would weave it, but has not run on {assembly.GetName().Name}. Turn the step on. "
        + "If InterceptionWeaveGuards is false there, put [Woven] on the class.";

    // A kind that the web framework is known to construct has a problem of its own.
    private static IEnumerable<InterceptionProblem> WrittenMarkers(Type type, List<Step> steps)
    {
        if (steps.Count > 0 && FrameworkKind.Of(type) is null)
        {
            var isUnwoven = type.Has(typeof(WovenAttribute), inherit: true) || steps.Exists(step => step.IsMandatory);
            yield return new(
                ProblemIds.NoRegistration,
                Names.Full(type),
                $"No registration makes this class, so {Obstacle.MarkersOf(steps)} runs on none of its objects.",
                isUnwoven ? NotWovenIn(type.Assembly) : IfFrameworkMakesIt)
            { IsWarning = true };
        }
    }
}
