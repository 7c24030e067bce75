using Autofac.Core;
using Autofac.Core.Registration;
using Autofac.Core.Resolving.Pipeline;

namespace Interception.Autofac;

/// <summary>
/// Gets at a registry that is still being built. Autofac hands it to each middleware source when a service is first
/// asked for.
/// </summary>
internal sealed class RegistryQueries : IServiceMiddlewareSource
{
    // Always the same, so that a parent registry does not remember one for each child scope.
    private static readonly UniqueService Probe = new();

    private IComponentRegistryServices? _registry;

    /// <summary>Call it once for a builder.</summary>
    public static IComponentRegistryServices Of(IComponentRegistryBuilder builder)
    {
        var source = new RegistryQueries();
        builder.AddServiceMiddlewareSource(source);
        builder.IsRegistered(Probe);
        return source._registry ?? throw new NotSupportedException(
            "Autofac has not shown its registry to a middleware source. Update Interception.");
    }

    public void ProvideMiddleware(
        Service service, IComponentRegistryServices availableServices, IResolvePipelineBuilder pipelineBuilder) =>
        _registry ??= availableServices;
}
