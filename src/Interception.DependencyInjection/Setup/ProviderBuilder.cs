namespace Interception.DependencyInjection;

/// <summary>
/// Builds Microsoft's provider from a copy of the application's descriptors, in which the marked ones are rewritten.
/// </summary>
internal static class ProviderBuilder
{
    public static ContainerSetup NewSetup()
    {
        Platform.Verify();
        return new([.. BuiltInChecks.All, new ProviderCheck()]);
    }

    public static ServiceProvider Build(
        IEnumerable<ServiceDescriptor> descriptors, ContainerSetup setup, ServiceProviderOptions options)
    {
        IServiceCollection services = new ServiceCollection();
        var kept = descriptors.Where(descriptor => descriptor.ServiceType != typeof(HostSettings));
        foreach (var descriptor in kept.Where(descriptor => !ReplacedFactoryAlarm.IsOwn(descriptor)))
        {
            if (descriptor.ServiceKey is OptionsCallback callback)
            {
                callback.Run(setup.Options);
            }
            else
            {
                services.Add(descriptor);
            }
        }

        WebPackage.Complete(services, setup);
        AddOwnServices(services);
        var table = new ServiceTable(services);
        var container = new InterceptedContainer(table, setup, parent: null) { ConstructsProxiesByType = true };
        var rewriter = new DescriptorRewriter(container);
        var tracked = table.All.Select((registration, place) => rewriter.Track(registration, place)).ToList();
        container.Verify([]);
        for (var place = 0; place < tracked.Count; place++)
        {
            services[place] = rewriter.Rewrite(table.All[place], tracked[place]);
        }

        services.AddSingleton(root => new RootScope(root, container));
        Array.ForEach(OwnedComponent.Descriptors(rewriter.ConstructComponent), services.Add);
        return Start(BuildProvider(services, options, table), rewriter);
    }

    // Transient, so that a singleton may take them too.
    private static void AddOwnServices(IServiceCollection services) => services
        .AddTransient<IScopeAdapter>(ProviderScope.Of)
        .AddTransient<IInterceptionScope>(ProviderScope.Of)
        .AddKeyedTransient<IInterceptionScope>(KeyedService.AnyKey, ProviderScope.Of)
        .AddTransient(scope => new Reflector(ProviderScope.Of(scope).Container.Planner))
        .AddTransient(scope => ProviderScope.Of(scope).Container.Discovery)
        .AddTransient(scope => ProviderScope.Of(scope).Container.Plan);

    // The container names a missing service only if the class has a single constructor, and a woven class has its twin
    // too.
    private static ServiceProvider BuildProvider(
        IServiceCollection services, ServiceProviderOptions options, ServiceTable table)
    {
        try
        {
            return services.BuildServiceProvider(options);
        }
        catch (AggregateException failure) when (MissingServicesOfWovenClasses(table) is [_, ..] missing)
        {
            throw new AggregateException(
                $"Some services are not able to be constructed. {string.Join(' ', missing)}", failure.InnerExceptions);
        }
    }

    private static List<string> MissingServicesOfWovenClasses(ServiceTable table) =>
    [
        .. from registration in table.All
           where registration.ProvidedBy == ProvidedBy.Type && !registration.DeclaredType.IsGenericTypeDefinition
           let missing = WovenClass.HasTwins(registration.DeclaredType)
               ? new ConstructorNeeds(registration, table).Missing
               : null
           where missing is not null
           select $"{Names.Full(registration.DeclaredType)} needs {Names.Full(missing)}, which is not registered.",
    ];

    private static ServiceProvider Start(ServiceProvider provider, DescriptorRewriter rewriter)
    {
        try
        {
            var root = provider.GetRequiredService<IScopeAdapter>();
            rewriter.ConnectInstances(root);
            root.Container.Start(root);
            return provider;
        }
        catch
        {
            provider.DisposeAsync().AsTask().GetAwaiter().GetResult();
            throw;
        }
    }
}
