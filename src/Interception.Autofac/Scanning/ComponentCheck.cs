using System.Reflection;
using System.Runtime.CompilerServices;
using Autofac.Core;
using Autofac.Core.Activators.Reflection;
using Autofac.Core.Resolving.Pipeline;

namespace Interception.Autofac;

/// <summary>
/// Follows an interceptor's constructor dependencies, without building any, to find one that is missing or that leads
/// back to the intercepted service. What a lambda or a custom parameter supplies is taken on trust.
/// </summary>
internal sealed class ComponentCheck(RegistryScan scan, IComponentRegistration? service)
{
    private readonly HashSet<Guid> _seen = [];
    private readonly List<Type> _path = [];

    /// <summary>Adds the plan's problems and those of its components, and gives the plan without the steps that cannot be built.</summary>
    public static ServicePlan Verify(RegistryScan scan, ServicePlan plan, IComponentRegistration? registration, List<InterceptionProblem> problems)
    {
        problems.AddRange(plan.Problems.Concat(plan.Warnings));
        foreach (var steps in plan.ComponentSteps.ToLookup(step => step.Component!))
        {
            if (new ComponentCheck(scan, registration).Find(steps.Key) is { } obstacle)
            {
                if (obstacle.Id == ProblemIds.InterceptorCycle && steps.Any(step => step.IsMandatory))
                {
                    obstacle = obstacle with { Fix = $"Keep {Names.Short(steps.Key)} off the services that it needs: leave them out of its rule, or take its marker off them" };
                }

                obstacle.Report(Names.Full(plan.Type), steps, problems, maySkip: false);
                plan = plan.Without(steps.Key, obstacle.Cause);
            }
        }

        return plan;
    }

    public Obstacle? Find(Type component) =>
        RegistrationOf(component) is { } registration
            ? Visit(registration)
            : NotBuildable($"{Names.Short(component)} is not registered, and is abstract or has no public constructor", $"Register {Names.Short(component)}");

    private static Obstacle NotBuildable(string cause, string fix) => new(ProblemIds.InterceptorNotBuildable, cause, fix) { OffersOptOut = false };

    private static bool HasOwnAttribute(ParameterInfo parameter) =>
        parameter.CustomAttributes.Any(data => data.AttributeType.Namespace != typeof(NullableAttribute).Namespace && data.AttributeType.Name != "OptionalAttribute");

    private IComponentRegistration? RegistrationOf(Type component) => Default(new TypedService(component)) ?? Default(ComponentSource.ServiceFor(component));

    private IComponentRegistration? Default(Service wanted) => scan.Tracker.TryGetRegistration(wanted, out var found) ? Registrations.Original(found) : null;

    private Obstacle? Visit(IComponentRegistration registration)
    {
        var type = registration.Activator.LimitType;
        if (registration.Id == service?.Id)
        {
            var route = string.Join(" -> ", _path.Prepend(type).Append(type).Select(Names.Short));
            return new(
                ProblemIds.InterceptorCycle,
                $"its interceptor needs the service that it intercepts ({route})",
                $"Have {Names.Short(_path.LastOrDefault() ?? type)} take it as a Lazy<T>, and put [NoIntercept] on the methods that it calls")
            { OffersOptOut = false };
        }

        if (!_seen.Add(registration.Id) || registration.Activator is not ReflectionActivator activator || HasCustomParameters(activator))
        {
            return null;
        }

        _path.Add(type);
        var obstacle = VisitConstructor(activator) ?? VisitComponents(registration);
        _path.RemoveAt(_path.Count - 1);
        return obstacle;
    }

    private Obstacle? VisitConstructor(ReflectionActivator activator)
    {
        var (constructors, selector) = SubclassSelector.OriginalsOf(activator);
        var candidates = constructors.Select(c => c.GetParameters()).OrderByDescending(p => p.Length).ToList();
        if (candidates.Count == 0 || (candidates.Count > 1 && selector is not MostParametersConstructorSelector))
        {
            return null;
        }

        if (candidates.Find(parameters => Array.TrueForAll(parameters, CanSupply)) is { } chosen)
        {
            return chosen.Where(parameter => !HasOwnAttribute(parameter)).SelectMany(Suppliers).Select(Visit).FirstOrDefault(found => found is not null);
        }

        var missing = Names.Short(candidates[^1].First(parameter => !CanSupply(parameter)).ParameterType);
        return NotBuildable($"{string.Join(" -> ", _path.Select(Names.Short))} needs {missing}, which is not registered", $"Register {missing}");
    }

    private Obstacle? VisitComponents(IComponentRegistration registration)
    {
        var (planner, type) = (scan.Setup.Planner, registration.Activator.LimitType);
        var steps = planner.IsRelevant(type) ? planner.Plan(type, new RegistrationShape(type, IsConstructed: true, Registrations.TypesOf(registration.Services))).ComponentSteps : [];
        return steps.Select(step => step.Component!).Distinct().Select(RegistrationOf).OfType<IComponentRegistration>().Select(Visit)
            .FirstOrDefault(found => found is { Id: ProblemIds.InterceptorCycle });
    }

    private bool HasCustomParameters(ReflectionActivator activator) =>
        AutofacInternals.OwnParametersOf(activator).Length > 0
        || scan.Setup.Seen.PipelinesOf(activator).SelectMany(pipeline => pipeline.Middleware).Any(middleware => middleware.Phase == PipelinePhase.ParameterSelection);

    private bool CanSupply(ParameterInfo parameter) =>
        parameter.HasDefaultValue || HasOwnAttribute(parameter) || scan.Tracker.IsRegistered(new TypedService(parameter.ParameterType));

    private IEnumerable<IComponentRegistration> Suppliers(ParameterInfo parameter)
    {
        var type = parameter.ParameterType;
        var item = type.IsArray ? type.GetElementType() : type.Namespace == typeof(IEnumerable<>).Namespace ? type.GenericTypeArguments.FirstOrDefault() : null;
        return item is not null ? scan.Tracker.RegistrationsFor(new TypedService(item)).Select(Registrations.Original)
            : Default(new TypedService(type)) is { } found ? [found]
            : [];
    }
}
