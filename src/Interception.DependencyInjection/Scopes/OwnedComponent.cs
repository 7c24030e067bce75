namespace Interception.DependencyInjection;

/// <summary>
/// Holds an interceptor, guard or pipe that has no registration of its own. The container makes one for each scope,
/// with the component's type as its key, and disposes it. So the component itself does not become a service.
/// </summary>
internal class OwnedComponent(object component) : IDisposable, IAsyncDisposable
{
    public object Component => component;

    /// <param name="construct">Makes a component of the type.</param>
    public static ServiceDescriptor[] Descriptors(Func<IServiceProvider, Type, object> construct) =>
    [
        ServiceDescriptor.KeyedScoped(
            KeyedService.AnyKey, (services, type) => new OwnedComponent(construct(services, (Type)type!))),
        ServiceDescriptor.KeyedSingleton(
            KeyedService.AnyKey, (services, type) => new OfRoot(construct(services, (Type)type!))),
    ];

    // With ValidateScopes, the root refuses a scoped service.
    public static object Get(IServiceProvider services, Type type, bool isRoot) =>
        isRoot
            ? services.GetRequiredKeyedService<OfRoot>(type).Component
            : services.GetRequiredKeyedService<OwnedComponent>(type).Component;

    public void Dispose()
    {
        if (component is IDisposable disposable)
        {
            disposable.Dispose();
        }
        else if (component is IAsyncDisposable)
        {
            throw new InvalidOperationException(
                $"{Names.Full(component.GetType())} has only DisposeAsync. Dispose the scope with `await using`.");
        }
    }

    public ValueTask DisposeAsync()
    {
        if (component is IAsyncDisposable disposable)
        {
            return disposable.DisposeAsync();
        }

        Dispose();
        return default;
    }

    private sealed class OfRoot(object component) : OwnedComponent(component);
}
