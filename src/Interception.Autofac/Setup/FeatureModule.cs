using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using Autofac.Core;
using Autofac.Core.Registration;

namespace Interception.Autofac;

/// <summary>
/// An Autofac module that fills itself from its attributes, such as <see cref="AutoProvidersAttribute"/> and
/// <see cref="ImportsAttribute"/>. Override <c>Load</c> for hand-written registrations, which win over a glob's.
/// </summary>
/// <remarks>
/// It loads once in a container, however often it is registered or imported, and it turns interception on.
/// </remarks>
public abstract class FeatureModule : global::Autofac.Module, IFeatureModule
{
    private IServiceProvider? _services;

    /// <summary>Creates the module.</summary>
    [RequiresDynamicCode(Platform.NeedsDynamicCode)]
    [RequiresUnreferencedCode(Platform.NeedsAllCode)]
    protected FeatureModule()
    {
    }

    /// <summary>
    /// The container's services, <see cref="IDiscoveryService"/> among them, for the module's lifecycle hooks.
    /// </summary>
    /// <exception cref="InvalidOperationException">The container has not been started.</exception>
    protected IServiceProvider Services => _services
        ?? throw new InvalidOperationException(
            $"{Names.Full(GetType())} has no services until the container starts. Use them in a lifecycle hook, "
            + "or register a lambda in Load.");

    /// <summary>The assembly of the module's own class.</summary>
    protected override Assembly ThisAssembly => GetType().Assembly;

    void IModule.Configure(IComponentRegistryBuilder componentRegistry)
    {
        ArgumentNullException.ThrowIfNull(componentRegistry);
        Installation.LoaderFor(componentRegistry).Register(this);
    }

    void IFeatureModule.Attach(IServiceProvider services) => _services = services;
}
