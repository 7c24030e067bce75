using Autofac;
using Autofac.Core.Resolving.Pipeline;

namespace Interception.Autofac;

/// <summary>
/// Attaches whatever a registration produces, or wraps it in a forwarding proxy, if it is marked and not intercepted
/// yet. It runs outermost, so that property injection, events and disposal all deal with the real object.
/// </summary>
/// <param name="service">The registration's plans.</param>
/// <param name="hasRelease">Whether the registration has an <c>OnRelease</c> handler.</param>
internal sealed class ForwardingActivation(InterceptedService service, bool hasRelease) : IResolveMiddleware
{
    public PipelinePhase Phase => PipelinePhase.RegistrationPipelineStart;

    public void Execute(ResolveRequestContext context, Action<ResolveRequestContext> next)
    {
        next(context);
        if (context.Instance is { } instance && !service.IsKnownToBePlain(instance))
        {
            Wrap(instance, context);
        }
    }

    /// <summary>
    /// Autofac starts a component deep inside its pipeline, so for that moment the proxy has to stand in already.
    /// </summary>
    public void CoverStart(IResolvePipelineBuilder pipeline)
    {
        pipeline.Use(nameof(CoverStart), PipelinePhase.Activation, (context, next) =>
        {
            next(context);
            context.Instance = Proxy.Reveal(context.Instance!);
        });
        pipeline.Use(nameof(CoverStart), ConstructedActivation.Innermost, (context, next) =>
        {
            next(context);
            context.PhaseReached = PipelinePhase.Activation;
            Wrap(context.Instance!, context);
        });
    }

    public override string ToString() => nameof(ForwardingActivation);

    private void Wrap(object instance, ResolveRequestContext context)
    {
        if (service.BindingFor(instance, AutofacScope.Of(context)) is { } binding)
        {
            context.Instance = binding.Intercept(context);
            if (hasRelease)
            {
                context.ActivationScope.Disposer.AddInstanceForDisposal(new Unwrapping(context));
            }
        }
    }

    /// <summary>
    /// A release handler takes its object from the finished request. This is disposed just before it runs.
    /// </summary>
    private sealed class Unwrapping(ResolveRequestContext context) : IDisposable
    {
        public void Dispose() => context.Instance = Proxy.Reveal(context.Instance!);
    }
}
