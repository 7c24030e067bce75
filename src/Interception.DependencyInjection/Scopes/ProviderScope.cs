namespace Interception.DependencyInjection;

/// <summary>One of the container's scopes, as the core and the application's interceptors see it.</summary>
internal sealed class ProviderScope(IServiceProvider services, RootScope root) : IScopeAdapter, IKeyedServiceProvider
{
    public InterceptedContainer Container => root.Container;

    public bool IsRoot => services == root.Services;

    public IScopeAdapter Root => new ProviderScope(root.Services, root);

    // The container has no way to ask.
    public bool HasEnded
    {
        get
        {
            try
            {
                services.GetService(typeof(IServiceScopeFactory));
                return false;
            }
            catch (ObjectDisposedException)
            {
                return true;
            }
        }
    }

    public object? ServiceKey { get; private init; }

    private IServiceProvider Services => services;

    private RootScope Owner => root;

    /// <summary>The scope that the container has given to a factory.</summary>
    public static ProviderScope Of(IServiceProvider services) => Of(services, key: null);

    /// <summary>The scope that is calling a factory, with the key of the service that the factory is to make.</summary>
    public static ProviderScope Of(IServiceProvider services, object? key) =>
        new(services, services.GetRequiredService<RootScope>()) { ServiceKey = key };

    // Scopes do not nest here: each lies directly within the root.
    public bool Encloses(IScopeAdapter other) =>
        other is ProviderScope scope && (scope.Services == services || (IsRoot && scope.Owner == root));

    public object GetComponent(Type component) =>
        services.GetService(component) ?? OwnedComponent.Get(services, component, IsRoot);

    public object? GetService(Type serviceType) => services.GetService(serviceType);

    public object? GetKeyedService(Type serviceType, object? serviceKey) =>
        ((IKeyedServiceProvider)services).GetKeyedService(serviceType, serviceKey);

    public object GetRequiredKeyedService(Type serviceType, object? serviceKey) =>
        services.GetRequiredKeyedService(serviceType, serviceKey);

    public (IServiceProvider Services, IAsyncDisposable Scope)? OpenSubstitute()
    {
        if (!HasEnded || Root.HasEnded)
        {
            return null;
        }

        var substitute = root.Services.CreateAsyncScope();
        return (new ProviderScope(substitute.ServiceProvider, root), substitute);
    }
}
