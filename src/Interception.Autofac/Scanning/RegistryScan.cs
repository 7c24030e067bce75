using System.Collections.Concurrent;
using Autofac.Core;
using Autofac.Core.Registration;
using Autofac.Core.Resolving.Pipeline;

namespace Interception.Autofac;

/// <summary>
/// Follows one registry: the container's, or that of a child scope with registrations of its own. Autofac builds the
/// pipelines of all registrations in a row, after the last module has run and before anything starts. Each is hooked in
/// its turn, and at the last one they are checked together. What turns up later is checked at its first resolve.
/// </summary>
internal sealed class RegistryScan
{
    private static readonly string Key = typeof(RegistryScan).FullName!;

    private readonly IComponentRegistryBuilder _builder;
    private readonly IDictionary<string, object?> _properties;
    private readonly List<IComponentRegistration> _registrations = [];
    private readonly ConcurrentQueue<Placed> _hooks = new();
    private readonly List<ServicePlan> _openGenerics = [];
    private int _added;
    private int _built;

    private RegistryScan(IComponentRegistryBuilder builder, RegistryScan? parent)
    {
        _builder = builder;
        _properties = builder.Properties;
        Parent = parent;
        Reuse = new(this);
    }

    public RegistryScan? Parent { get; }

    public IComponentRegistryServices Tracker => field ??= RegistryQueries.Of(_builder);

    public ReuseCheck Reuse { get; }

    /// <summary>Whether all registrations are made, and their check has begun.</summary>
    public bool IsChecked { get; private set; }

    /// <summary>Whether the last registration has been made.</summary>
    public bool IsComplete => IsChecked || _built > 0;

    public ContainerSetup Setup => ContainerSetup.Find(_properties)!;

    /// <summary>The registrations that were made for this registry, without those that sources supply on demand.</summary>
    public IReadOnlyList<IComponentRegistration> Own => _registrations;

    public InterceptionPlan Plan => new([.. Plans]);

    // In the order of registration, which is not the one in which Autofac 8.0 builds the pipelines.
    private IEnumerable<RegistrationHook> Hooks => _hooks.OrderBy(placed => placed.Place).Select(placed => placed.Hook);

    private IEnumerable<ServicePlan> Plans => (Parent?.Plans ?? []).Concat(_openGenerics).Concat(Hooks.SelectMany(hook => hook.Plans));

    public static RegistryScan Of(IComponentRegistryBuilder builder)
    {
        lock (builder.Properties)
        {
            var inherited = Find(builder.Properties);
            return inherited?._properties == builder.Properties ? inherited : (RegistryScan)(builder.Properties[Key] = new RegistryScan(builder, inherited));
        }
    }

    public static RegistryScan Of(IComponentRegistry registry) => Find(registry)!;

    /// <summary>The registry's scan, or else that of the nearest parent that has one.</summary>
    public static RegistryScan? Find(IComponentRegistry registry) => Find(registry.Properties);

    public void Add(IComponentRegistration registration)
    {
        // A scope that is opened while the container starts is not announced, and may have sources but no registration.
        if (Registrations.IsFromParent(registration) && _registrations.Count == 0 && !IsChecked)
        {
            Check();
        }

        // What a source makes is added twice: by its watcher, and when Autofac announces it.
        var isLate = IsComplete;
        if (Registrations.IsFromParent(registration) || (isLate && Setup.Seen.SetupOf(registration) == Setup))
        {
            return;
        }

        var place = Interlocked.Increment(ref _added);
        try
        {
            registration.PipelineBuilding += (_, pipeline) => Hook(registration, pipeline, place, isLate);
        }
        catch (InvalidOperationException)
        {
            Reuse.AddBuilt(registration, isLate);
            return;
        }

        if (!isLate)
        {
            _registrations.Add(registration);
            DecoratorConditions.LookThroughProxies(registration.Services);
        }
    }

    /// <summary>Called when the registry is built.</summary>
    public void Finish()
    {
        if (!IsChecked)
        {
            Check();
        }
    }

    /// <summary>Checks a plan that was not known at build. Its problems are logged now, or fail each resolve.</summary>
    public ProxyBinding BindLate(ServicePlan plan, IComponentRegistration registration)
    {
        var problems = new List<InterceptionProblem>();
        return new ProxyBinding(ComponentCheck.Verify(this, plan, registration, problems), WarnOrFail(problems), Setup.FactoryFor);
    }

    /// <summary>Checks a class that a registration has turned out to make. A problem is logged, or fails the resolve.</summary>
    public void CheckProduct(Type real, IComponentRegistration registration) =>
        WarnOrThrow(Setup.ProductChecks.Select(check => check(real, registration, this)).OfType<InterceptionProblem>());

    /// <summary>Throws the problems, or logs them if they may be warnings.</summary>
    public void WarnOrThrow(IEnumerable<InterceptionProblem> problems)
    {
        if (WarnOrFail([.. problems]) is [_, ..] failures)
        {
            throw new InterceptionException(failures);
        }
    }

    private static RegistryScan? Find(IDictionary<string, object?> properties) => properties.TryGetValue(Key, out var found) ? (RegistryScan?)found : null;

    private void Hook(IComponentRegistration registration, IResolvePipelineBuilder pipeline, int place, bool isLate)
    {
        if (Setup.Seen.Add(registration, pipeline, Setup) && RegistrationHook.Install(this, registration, pipeline, isLate) is { } hook)
        {
            _hooks.Enqueue(new(place, hook));
        }

        if (!isLate && ++_built == _registrations.Count)
        {
            Check();
        }
    }

    private void Check()
    {
        IsChecked = true;
        WatchedSource.WatchAll(Tracker, Add);
        var hooks = Hooks.Where(hook => hook.Expected is not null).ToList();
        var decorators = AutofacInternals.GenericDecoratorsOf(Tracker).ToList();
        if (decorators.Count > 0)
        {
            _builder.AddServiceMiddlewareSource(new GenericDecoratorHook(this));
            decorators.ForEach(decorator => DecoratorConditions.LookThroughProxies(decorator.Data.Services));
        }

        var problems = Reuse.Problems.ToList();
        var bindings = new List<ProxyBinding>();
        var constructed = hooks.Where(hook => hook.Expected is { Registered.IsConstructed: true, Proxy: not ProxyKind.Forwarding }).Select(hook => hook.Expected!.Type).ToHashSet();
        foreach (var hook in hooks.Where(hook => !hook.MayHandOn(constructed)))
        {
            bindings.Add(new ProxyBinding(ComponentCheck.Verify(this, hook.Expected!, hook.Registration, problems), [], Setup.FactoryFor));
            hook.Settle(bindings[^1]);
        }

        foreach (var (type, data) in OpenGeneric.ClassesOf(Tracker).Concat(decorators).Where(generic => Setup.Planner.IsRelevant(generic.Type)))
        {
            var plan = Setup.Planner.Plan(type, new RegistrationShape(type, IsConstructed: true, Registrations.TypesOf(data.Services)));
            _openGenerics.Add(ComponentCheck.Verify(this, plan, null, problems));
        }

        problems.AddRange(Setup.Checks.SelectMany(check => check(this)));
        WarnOrThrow(problems);
        if (Setup.Options.PrecompileProxies)
        {
            Parallel.ForEach(bindings.Where(binding => binding.Plan.Proxy != ProxyKind.None), binding => binding.Factory.Precompile());
        }
    }

    /// <summary>Logs the problems that may be warnings, and returns those that have to throw.</summary>
    private List<InterceptionProblem> WarnOrFail(List<InterceptionProblem> problems)
    {
        var distinct = problems.DistinctBy(problem => problem.ToString()).ToList();
        var errors = distinct.FindAll(problem => !problem.IsWarning);
        if (errors.Count > 0 && (Setup.Options.OnProblem != ProblemAction.Warn || errors.Exists(problem => problem.IsFatal)))
        {
            return errors;
        }

        distinct.ForEach(Setup.Log.Warn);
        return [];
    }

    private sealed record Placed(int Place, RegistrationHook Hook);
}
