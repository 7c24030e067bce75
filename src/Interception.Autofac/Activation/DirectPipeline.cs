using Autofac.Core;
using Autofac.Core.Registration;
using Autofac.Core.Resolving.Pipeline;

namespace Interception.Autofac;

/// <summary>
/// A registration's pipeline, entered at its <see cref="ForwardingActivation"/> without the tracing that Autofac puts around
/// each stage. That tracing is most of what the stage costs a lambda whose objects are unmarked. Every stage still runs.
/// </summary>
internal sealed class DirectPipeline(ForwardingActivation first, Action<ResolveRequestContext> rest) : IResolvePipeline
{
    /// <summary>Takes the place of the registration's pipeline, if that is known to consist of these two parts alone.</summary>
    public void Replace(IComponentRegistration registration, IResolvePipelineBuilder stages)
    {
        // A derived class may build its pipeline in any way.
        if (registration.GetType() != typeof(ComponentRegistration) || stages.Middleware.First() != first)
        {
            return;
        }

        lock (registration)
        {
            if (registration.ResolvePipeline is not ReusedPipeline)
            {
                AutofacInternals.SetPipeline((ComponentRegistration)registration, this);
            }
        }
    }

    public void Invoke(ResolveRequestContext context) => first.Execute(context, rest);
}
