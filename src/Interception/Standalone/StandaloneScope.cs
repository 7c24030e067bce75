using System.Collections.Concurrent;
using System.Reflection;
using Microsoft.Extensions.Logging;

namespace Interception;

/// <summary>
/// Stands in for a container: it constructs a marked object, and what its steps need, from a list of objects.
/// </summary>
internal sealed class StandaloneScope : IServiceProvider, IComponentSource
{
    private static readonly ContainerSetup WithoutRules = new([]);
    private static readonly ConcurrentDictionary<string, bool> WrittenToStandardError = [];

    private readonly Dictionary<Type, object> _components = [];
    private readonly HashSet<Type> _underConstruction = [];
    private readonly GivenObjects _given;
    private readonly ContainerSetup _setup;

    public StandaloneScope(object?[] arguments)
    {
        Platform.Verify();
        var ruleSets = arguments.OfType<IRuleSet>().ToList();
        _given = new([.. arguments]);
        _setup = ruleSets is [] ? WithoutRules : new([]);
        ruleSets.ForEach(rules => _setup.Options.Add(rules));
    }

    public object? GetService(Type serviceType) =>
        serviceType == typeof(IServiceProvider) ? this : _given.Find(serviceType);

    public object GetComponent(Type component) =>
        GetService(component)
            ?? _components.GetValueOrDefault(component)
            ?? (_components[component] = Construct(component));

    /// <summary>Reports the mistakes in the rule sets' settings, as a container with only this class would.</summary>
    public StandaloneScope CheckSettings(Type type)
    {
        if (_setup.Options.HasSettings)
        {
            var problems = SettingCheck.Find(_setup.Options.SettingLists, [type], _setup.Planner);
            if (problems.FindAll(problem => !problem.IsWarning) is [_, ..] errors)
            {
                throw new InterceptionException(errors);
            }

            LogWarnings(problems);
        }

        return this;
    }

    public object Construct(Type type)
    {
        var (constructor, arguments) = _given.Choose(type, this)
            ?? throw new ArgumentException(
                $"{_given.WhyNoneFits(type, this)}. Give Proxy.Create a class, and what its constructor takes.");
        if (!_setup.Planner.IsRelevant(type))
        {
            return Call(constructor, arguments);
        }

        var plan = _setup.PlanFor(type, new RegistrationShape(type, IsConstructed: true, [type]));
        _underConstruction.Add(type);
        if (ProblemsOf(plan) is [_, ..] problems)
        {
            throw new InterceptionException(problems);
        }

        LogWarnings(RequirementCheck.WarningsOf(plan));
        var runnable = _setup.RunnableFor(plan);
        var components = runnable.BuildComponents(this, static (scope, component) => scope.GetComponent(component));
        _underConstruction.Remove(type);
        var instance = Call(runnable.ConstructorFor(constructor), arguments);
        var context = new ObjectContext(this, components);
        runnable.Attacher?.Attach(instance, context, mayBeShared: false);
        return runnable.Connect(instance, wrapper: null, context);
    }

    private static object Call(ConstructorInfo constructor, object?[] arguments) =>
        constructor.Invoke(BindingFlags.DoNotWrapExceptions, null, arguments, null);

    // A test suite makes many objects of one class. A logger among the arguments hears for each, and standard error
    // only once.
    private void LogWarnings(IEnumerable<InterceptionProblem> warnings)
    {
        foreach (var warning in warnings.DistinctBy(warning => warning.ToString()))
        {
            if (GetService(typeof(ILoggerFactory)) is not null
                || WrittenToStandardError.TryAdd(warning.ToString(), true))
            {
                Messages.ProblemFound(SafeLogger.From(this, nameof(Interception)), warning);
            }
        }
    }

    private List<InterceptionProblem> ProblemsOf(ServicePlan plan)
    {
        var errors = plan.Problems.Where(problem => !problem.IsWarning);
        List<InterceptionProblem> problems = [.. errors, .. RequirementCheck.Find(plan, this)];
        foreach (var steps in plan.ComponentSteps.GroupBy(step => step.Component!))
        {
            WhyNotBuildable(steps.Key)?.Report(Names.Full(plan.Type), steps, problems, maySkip: false);
        }

        return problems;
    }

    private Obstacle? WhyNotBuildable(Type component)
    {
        if (GetService(component) is not null)
        {
            return null;
        }

        var name = Names.Short(component);
        if (_underConstruction.Contains(component))
        {
            var (cause, cure) = ($"{name} would run around itself", $"Give Proxy.Create a plain {name}");
            return new(ProblemIds.InterceptorCycle, cause, cure) { OffersOptOut = false };
        }

        var fix = $"Give Proxy.Create a {name}, or what its constructor takes";
        return _given.Choose(component, this) is null
            ? new(ProblemIds.InterceptorNotBuildable, _given.WhyNoneFits(component, this), fix) { OffersOptOut = false }
            : null;
    }
}
