using Autofac.Core.Registration;
using Autofac.Core.Resolving.Pipeline;

namespace Interception.Autofac;

/// <summary>
/// The pipeline of a registration that several registries have, with a look at each object that it has made.
/// </summary>
internal sealed class ReusedPipeline(
    ComponentRegistration registration,
    IResolvePipeline built,
    Action<ComponentRegistration, ResolveRequestContext> inspect) : IResolvePipeline
{
    /// <param name="registration">The registration. Only the first call for it counts.</param>
    /// <param name="inspect">Serves all of those registries, and so must hold on to none.</param>
    public static void Install(
        ComponentRegistration registration, Action<ComponentRegistration, ResolveRequestContext> inspect)
    {
        lock (registration)
        {
            if (registration.ResolvePipeline is not ReusedPipeline and var built)
            {
                AutofacInternals.SetPipeline(registration, new ReusedPipeline(registration, built, inspect));
            }
        }
    }

    public void Invoke(ResolveRequestContext context)
    {
        built.Invoke(context);
        inspect(registration, context);
    }
}
