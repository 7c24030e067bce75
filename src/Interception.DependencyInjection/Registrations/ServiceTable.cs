namespace Interception.DependencyInjection;

/// <summary>Answers the core's questions about a finished list of descriptors, as the container will.</summary>
internal sealed class ServiceTable : IContainerAdapter
{
    private static readonly Type[] BuiltIn =
        [
            typeof(IServiceProvider),
            typeof(IServiceScopeFactory),
            typeof(IServiceProviderIsService),
            typeof(IServiceProviderIsKeyedService),
        ];

    private readonly ILookup<Type, DescribedService> _byDefinition;

    public ServiceTable(IEnumerable<ServiceDescriptor> descriptors)
    {
        All = [.. descriptors.Select(descriptor => new DescribedService(descriptor, this))];
        _byDefinition = All.ToLookup(service => Types.Definition(service.Service));
    }

    public DescribedService[] All { get; }

    public IReadOnlyList<Registration> Registrations => All;

    // A registration of the closed type wins over an open generic, whichever came last.
    public Registration? Find(Type service)
    {
        if (BuiltIn.Contains(service))
        {
            return new UndescribedService(service, RegistrationRole.Plumbing);
        }

        var all = FindAll(service, key: null).ToList();
        var found = all.FindLast(candidate => candidate.Descriptor.ServiceType == service) ?? all.LastOrDefault();
        return found is null && Types.Definition(service) == typeof(IEnumerable<>)
            ? new UndescribedService(service, RegistrationRole.Plumbing)
            : found;
    }

    public IEnumerable<Registration> FindAll(Type service) => FindAll(service, key: null);

    public IEnumerable<DescribedService> FindAll(Type service, object? key) =>
        from candidate in _byDefinition[Types.Definition(service)]
        where Equals(candidate.Descriptor.ServiceKey, key)
        let match = candidate.Service == service ? candidate : TryClose(candidate, service)
        where match is not null
        select match;

    public Registration? FindComponent(Type component) =>
        Find(component) ?? (component.IsAbstract || component.GetConstructors() is []
            ? null
            : new UndescribedService(component, RegistrationRole.Service));

    private static DescribedService? TryClose(DescribedService open, Type service)
    {
        try
        {
            return open.IsOpenGeneric ? open.Close(service.GenericTypeArguments) : null;
        }
        catch (ArgumentException)
        {
            return null;
        }
    }
}
