using Microsoft.Extensions.DependencyInjection.Specification;

namespace Interception.Tests;

/// <summary>Microsoft's own tests of a container. Their classes have next to no methods, so it is for <see cref="RandomGraphTests"/> to add markers.</summary>
public class MicrosoftSpecificationTests : DependencyInjectionSpecificationTests
{
    internal static IServiceProvider Build(IServiceCollection services) => services.BuildInterceptedProvider();

    protected override IServiceProvider CreateServiceProvider(IServiceCollection serviceCollection) => Build(serviceCollection);
}

public class MicrosoftKeyedSpecificationTests : KeyedDependencyInjectionSpecificationTests
{
    protected override IServiceProvider CreateServiceProvider(IServiceCollection collection) => MicrosoftSpecificationTests.Build(collection);
}
