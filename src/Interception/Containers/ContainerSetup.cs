using System.Collections.Concurrent;
using System.Runtime.CompilerServices;

namespace Interception;

/// <summary>
/// A container's rules, checks and plans. Its child scopes share them, unless one sets interception up again.
/// </summary>
internal sealed class ContainerSetup
{
    private readonly List<Check> _checks;
    private readonly TypeCache<ConcurrentDictionary<RegistrationShape, ServicePlan>> _plans = new();
    private readonly ConditionalWeakTable<ServicePlan, RunnablePlan> _runnable = [];

    public ContainerSetup(IEnumerable<Check> checks)
        : this(new InterceptionOptions(), new ContainerLog(), checks)
    {
    }

    private ContainerSetup(InterceptionOptions options, ContainerLog log, IEnumerable<Check> checks)
    {
        Options = options;
        Log = log;
        _checks = [.. checks];
    }

    public InterceptionOptions Options { get; }

    public ContainerLog Log { get; }

    public IReadOnlyList<Check> Checks => _checks;

    /// <summary>Read it only when all rules are added.</summary>
    public Planner Planner => LazyInitializer.EnsureInitialized(
        ref field, () => new Planner(
            [.. Options.Rules], Options.Results.Freeze(), Options.HasSettings ? Options.FreezeSettings() : null));

    /// <summary>The set-up of a child scope that adds rules of its own.</summary>
    public ContainerSetup Extend() => new(Options.Copy(), Log, _checks);

    /// <summary>Adds a check, in place of any other of its class.</summary>
    public void Use(Check check)
    {
        _checks.RemoveAll(other => other.GetType() == check.GetType());
        _checks.Add(check);
    }

    /// <summary>The plan for one way of supplying a class that <see cref="Planner.IsRelevant"/>.</summary>
    public ServicePlan PlanFor(Type type, RegistrationShape registered) => _plans
        .GetOrAdd(type, static (_, capacity) => new(concurrencyLevel: 1, capacity), 1)
        .GetOrAdd(registered, static (key, plan) => ServicePlanner.Plan(plan, key), Planner.ClassPlanOf(type)!);

    /// <summary>
    /// Keeps one runnable form of each plan, so that child scopes with registrations of their own share its chains.
    /// </summary>
    public RunnablePlan RunnableFor(ServicePlan plan) =>
        _runnable.GetOrAdd(
            plan,
            static (key, setup) => new(key, setup.Options.OnProblem == ProblemAction.Warn ? setup.Log.Warn : null),
            this);

    /// <summary>Throws the problems, or logs them if they may be warnings.</summary>
    public void WarnOrThrow(IEnumerable<InterceptionProblem> problems)
    {
        if (WarnOrReturn(problems) is [_, ..] failures)
        {
            throw new InterceptionException(failures);
        }
    }

    /// <summary>
    /// Logs the problems if they may all be warnings, and otherwise returns those that have to throw.
    /// </summary>
    public List<InterceptionProblem> WarnOrReturn(IEnumerable<InterceptionProblem> problems)
    {
        var distinct = problems.DistinctBy(problem => problem.ToString()).ToList();
        var errors = distinct.FindAll(problem => !problem.IsWarning);
        if (errors.Count > 0 && (Options.OnProblem != ProblemAction.Warn || errors.Exists(problem => problem.IsFatal)))
        {
            return errors;
        }

        distinct.ForEach(Log.Warn);
        return [];
    }
}
