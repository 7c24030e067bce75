using Autofac.Core;
using Autofac.Core.Activators.Reflection;
using Autofac.Core.Resolving.Pipeline;

namespace Interception.Autofac;

/// <summary>
/// Attaches what a registration's own activator constructs: a woven object, or the subclass proxy. For that Autofac
/// still chooses the constructor, binds its parameters, injects properties and words the errors, all for the real
/// class; only the last <c>new</c> differs.
/// </summary>
internal sealed class ConstructedActivation : IResolveMiddleware
{
    /// <summary>
    /// After Autofac's last phase, and so directly after the activator: before events, start-up and disposal tracking.
    /// </summary>
    public const PipelinePhase Innermost = PipelinePhase.Activation + 1;

    private readonly InterceptedService _service;

    public ConstructedActivation(ReflectionActivator activator, InterceptedService service)
    {
        _service = service;
        if (Plan.Strategy.ReplacesConstructor)
        {
            SubclassSelector.Install(
                activator, real => service.DeclaredBinding.Runnable.ConstructorFor(real), owner: this);
        }
    }

    public PipelinePhase Phase => Innermost;

    public ServicePlan Plan => _service.DeclaredPlan!;

    /// <summary>The activation that an earlier registration has given the activator, or null.</summary>
    public static ConstructedActivation? Of(ReflectionActivator activator) =>
        (activator.ConstructorSelector as SubclassSelector)?.Owner as ConstructedActivation;

    public void Execute(ResolveRequestContext context, Action<ResolveRequestContext> next)
    {
        // Autofac's events fire only if the last phase reached is its own last one.
        context.PhaseReached = PipelinePhase.Activation;
        var binding = _service.DeclaredBinding;
        if (binding.Plan.Strategy.WorksInPlace)
        {
            Attach(binding, context);
        }

        next(context);
        context.PhaseReached = PipelinePhase.Activation;
    }

    public override string ToString() => nameof(ConstructedActivation);

    private static void Attach(ServiceBinding binding, ResolveRequestContext context)
    {
        try
        {
            binding.Intercept(context);
        }
        catch when (context.Registration.Ownership == InstanceOwnership.OwnedByLifetimeScope)
        {
            // An interceptor could not be built, and Autofac has not yet been given the object to dispose.
            if (context.Instance is IDisposable disposable)
            {
                context.ActivationScope.Disposer.AddInstanceForDisposal(disposable);
            }
            else if (context.Instance is IAsyncDisposable asyncDisposable)
            {
                context.ActivationScope.Disposer.AddInstanceForAsyncDisposal(asyncDisposable);
            }

            throw;
        }
    }
}
