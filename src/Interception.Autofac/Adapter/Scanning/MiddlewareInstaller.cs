using Autofac;
using Autofac.Core;
using Autofac.Core.Activators.Reflection;
using Autofac.Core.Resolving.Middleware;
using Autofac.Core.Resolving.Pipeline;

namespace Interception.Autofac;

/// <summary>Adds to one registration's pipeline the middleware that carries out its plans.</summary>
/// <param name="scan">The registry that it belongs to.</param>
/// <param name="registration">The registration.</param>
/// <param name="pipeline">Its middleware, just before the pipeline is built.</param>
/// <param name="isLate">
/// Whether it comes after the registry was verified, so that its problems have to fail its resolves.
/// </param>
internal sealed class MiddlewareInstaller(
    RegistryScan scan, IComponentRegistration registration, IResolvePipelineBuilder pipeline, bool isLate)
{
    private readonly Type _declared = registration.Activator.LimitType;
    private readonly ProvidedBy _source = RegistrationKinds.SourceOf(registration);

    public void Install(int place)
    {
        var proxy = ProxyType.Find(_declared);
        if (proxy is not null && _source == ProvidedBy.Type)
        {
            scan.Reuse.AddProxyType(proxy, pipeline, isLate);
        }

        if (registration.Activator is ReflectionActivator constructing && WovenClass.Of(_declared) is not null)
        {
            FoundConstructors.HideTwins(constructing);
        }

        var mayMakeOtherClass = MayMakeOtherClass(isProxyType: proxy is not null);
        if (!mayMakeOtherClass && InterceptedService.DeclaredClassOf(_declared, scan.Container) is null)
        {
            return;
        }

        var isOwned = registration.Ownership == InstanceOwnership.OwnedByLifetimeScope
            || Handles(ResolveEventType.OnRelease);
        var service = scan.Container.Track(scan.Adapter.Describe(registration), isOwned, place);
        var plan = service.DeclaredPlan;
        if (plan is not null && registration.Activator is ReflectionActivator activator)
        {
            AddConstruction(service, plan, activator);
        }

        if (mayMakeOtherClass || (plan is not null && NeedsFinishedObject(plan)))
        {
            AddForwarding(service);
        }
    }

    private static bool NeedsFinishedObject(ServicePlan plan) =>
        plan.Registered.IsConstructed ? plan.Strategy.Wraps : plan.IsIntercepted || plan.Problems.Count > 0;

    // Autofac makes these itself, around a service that has its own registration.
    private static bool IsRelationship(Type type) =>
        (type.Assembly == typeof(ContainerBuilder).Assembly && type != typeof(IStartable))
        || (type.Namespace == nameof(System) && type.Name.StartsWith("Lazy`", StringComparison.Ordinal));

    private bool Handles(ResolveEventType type) =>
        pipeline.Middleware.Any(stage => stage is CoreEventMiddleware handler && handler.EventType == type);

    // An OnActivating handler can replace the instance.
    private bool MayMakeOtherClass(bool isProxyType) => Handles(ResolveEventType.OnActivating) || _source switch
    {
        ProvidedBy.Factory => isProxyType || (!_declared.IsSealed && !IsRelationship(_declared)),
        ProvidedBy.Instance => isProxyType || CastleProxies.IsProxyType(_declared),
        _ => false,
    };

    private void AddConstruction(InterceptedService service, ServicePlan plan, ReflectionActivator activator)
    {
        if (isLate)
        {
            pipeline.Use(nameof(InterceptionException), PipelinePhase.RegistrationPipelineStart, (context, next) =>
            {
                service.DeclaredBinding.ThrowIfFailed();
                next(context);
            });
        }

        // An activator constructs one type, so registrations that share it must agree on the plan. Those of AnyKey on
        // Autofac 8 do.
        var earlier = ConstructedActivation.Of(activator);
        var disagrees = earlier is null
            ? plan.Strategy.ReplacesConstructor && scan.Seen.PipelinesOf(activator).Skip(1).Any()
            : earlier.Plan != plan;
        if (disagrees)
        {
            scan.Reuse.AddSharedActivator(plan.Type, pipeline, isLate);
        }
        else if (plan.Strategy.WorksInPlace)
        {
            pipeline.Use(earlier ?? new ConstructedActivation(activator, service));
            if (plan.Strategy.ReplacesConstructor)
            {
                PrivateSetterInjection.AddTo(pipeline, activator.LimitType, service);
            }
        }
    }

    private void AddForwarding(InterceptedService service)
    {
        var forwarding = new ForwardingActivation(service, Handles(ResolveEventType.OnRelease));
        pipeline.Use(forwarding, MiddlewareInsertionMode.StartOfPhase);
        if (service.Registration.Services.Contains(typeof(IStartable)))
        {
            forwarding.CoverStart(pipeline);
        }
    }
}
