namespace Interception.DependencyInjection;

/// <summary>
/// A singleton, which is therefore given the container's own scope. Nothing else tells that scope from the others.
/// </summary>
internal sealed class RootScope(IServiceProvider services, InterceptedContainer container)
{
    public IServiceProvider Services => services;

    public InterceptedContainer Container => container;
}
