using Autofac.Core.Registration;
using Autofac.Core.Resolving.Pipeline;

namespace Interception.Autofac;

/// <summary>
/// Shows each object of a registration that several registries have to the one that resolves it. It holds nothing of any
/// of them, and changes nothing for the one that built the pipeline.
/// </summary>
internal sealed class ReusedPipeline(ComponentRegistration registration, IResolvePipeline built) : IResolvePipeline
{
    public static void Install(ComponentRegistration registration)
    {
        lock (registration)
        {
            if (registration.ResolvePipeline is not ReusedPipeline and var built)
            {
                AutofacInternals.SetPipeline(registration, new ReusedPipeline(registration, built));
            }
        }
    }

    public void Invoke(ResolveRequestContext context)
    {
        built.Invoke(context);
        if (context.Instance is { } instance)
        {
            RegistryScan.Find(context.ActivationScope.ComponentRegistry)?.Reuse.VerifyProduct(registration, instance);
        }
    }
}
