using Autofac;
using Autofac.Core;
using Autofac.Core.Lifetime;
using Autofac.Core.Resolving.Pipeline;
using Microsoft.Extensions.DependencyInjection;
using KeyedService = Autofac.Core.KeyedService;

namespace Interception.Autofac;

/// <summary>A lifetime scope, as the core and the application's interceptors see it.</summary>
internal sealed class AutofacScope(ILifetimeScope scope) : IScopeAdapter, IKeyedServiceProvider
{
    // Newer than the oldest Autofac that is supported. Such a request lies within one for the real key.
    private static readonly object? AnyKey = typeof(KeyedService).GetProperty(nameof(AnyKey))?.GetValue(null);

    public InterceptedContainer Container => RegistryScan.Of(scope.ComponentRegistry).Container;

    public bool IsRoot => Equals(scope.Tag, LifetimeScope.RootTag);

    public IScopeAdapter Root => new AutofacScope(((ISharingLifetimeScope)scope).RootLifetimeScope);

    // Autofac has no way to ask.
    public bool HasEnded
    {
        get
        {
            try
            {
                scope.Resolve<ILifetimeScope>();
                return false;
            }
            catch (ObjectDisposedException)
            {
                return true;
            }
        }
    }

    public object? ServiceKey { get; private init; }

    private ILifetimeScope Scope => scope;

    /// <summary>The scope that owns what the request makes.</summary>
    public static AutofacScope Of(ResolveRequestContext request) =>
        new(request.ActivationScope)
        {
            ServiceKey = request.Service is KeyedService { ServiceKey: var key } && key != AnyKey ? key : null,
        };

    public bool Encloses(IScopeAdapter other)
    {
        var inner = (other as AutofacScope)?.Scope;
        while (inner is not null && inner != scope)
        {
            inner = ((ISharingLifetimeScope)inner).ParentLifetimeScope;
        }

        return inner is not null;
    }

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
        if (!HasEnded || Root.HasEnded)
        {
            return null;
        }

        var substitute = ((ISharingLifetimeScope)scope).RootLifetimeScope.BeginLifetimeScope();
        return (new AutofacScope(substitute), substitute);
    }
}
