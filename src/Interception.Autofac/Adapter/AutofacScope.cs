using Autofac;
using Autofac.Core;
using Autofac.Core.Lifetime;
using Microsoft.Extensions.DependencyInjection;

namespace Interception.Autofac;

/// <summary>A lifetime scope, as the core and the application's interceptors see it.</summary>
internal sealed class AutofacScope(ILifetimeScope scope) : IScopeAdapter, IKeyedServiceProvider
{
    public InterceptedContainer Container => RegistryScan.Of(scope.ComponentRegistry).Container;

    public bool IsRoot => Equals(scope.Tag, LifetimeScope.RootTag);

    public object GetComponent(Type component) => ComponentSource.Resolve(scope, component);

    public object? GetService(Type serviceType) => scope.ResolveOptional(serviceType);

    public object? GetKeyedService(Type serviceType, object? serviceKey)
    {
        if (serviceKey is null)
        {
            return GetService(serviceType);
        }

        return scope.TryResolveKeyed(serviceKey, serviceType, out var service) ? service : null;
    }

    public object GetRequiredKeyedService(Type serviceType, object? serviceKey) =>
        serviceKey is null ? scope.Resolve(serviceType) : scope.ResolveKeyed(serviceKey, serviceType);

    public (IServiceProvider Services, IAsyncDisposable Scope)? OpenSubstitute()
    {
        if (!HasEnded(scope))
        {
            return null;
        }

        var root = ((ISharingLifetimeScope)scope).RootLifetimeScope;
        if (HasEnded(root))
        {
            return null;
        }

        var substitute = root.BeginLifetimeScope();
        return (new AutofacScope(substitute), substitute);
    }

    // Autofac has no way to ask.
    private static bool HasEnded(ILifetimeScope candidate)
    {
        try
        {
            candidate.Resolve<ILifetimeScope>();
            return false;
        }
        catch (ObjectDisposedException)
        {
            return true;
        }
    }
}
