using Autofac.Core;
using Autofac.Core.Registration;
using Autofac.Core.Resolving.Pipeline;

namespace Interception.Autofac;

/// <summary>
/// Autofac closes a generic decorator and builds its pipeline without announcing the registration. This runs just
/// after, and replaces a marked one with a copy that has been through the scan.
/// </summary>
internal sealed class GenericDecoratorScan(RegistryScan scan) : IServiceMiddlewareSource
{
    public void ProvideMiddleware(
        Service service, IComponentRegistryServices availableServices, IResolvePipelineBuilder pipelineBuilder)
    {
        foreach (var middleware in pipelineBuilder.Middleware)
        {
            if (AutofacInternals.DecoratorOf(middleware) is { } closed
                && closed.Activator.LimitType is { IsConstructedGenericType: true } type
                && scan.Seen.SetupOf(closed) is null
                && scan.Container.Planner.IsRelevant(type))
            {
                var copy = new ComponentRegistration(
                    closed.Id,
                    closed.Activator,
                    closed.Lifetime,
                    closed.Sharing,
                    closed.Ownership,
                    closed.Services,
                    closed.Metadata);
                scan.Add(copy);
                copy.BuildResolvePipeline(availableServices);
                AutofacInternals.SetDecorator(middleware, copy);
            }
        }
    }
}
