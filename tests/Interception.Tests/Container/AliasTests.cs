namespace Interception.Tests;

/// <summary>What discovery makes of a lambda beside a registration of the class that it returns.</summary>
public class AliasTests
{
    public interface IHandler;

    public static TheoryData<bool> TakesContext => [true, false];

    [Theory]
    [MemberData(nameof(TakesContext))]
    public void A_lambda_that_only_resolves_the_class_is_listed_with_it(bool takesContext)
    {
        using var container = Containers.Build(builder =>
        {
            builder.RegisterType<Handler>().SingleInstance();
            (takesContext ? builder.Register(context => context.Resolve<Handler>()) : builder.Register((Handler handler) => handler)).As<IHandler>();
        });

        var found = Assert.Single(container.Resolve<IDiscoveryService>().Providers, provider => provider.Type == typeof(Handler));

        Assert.Equal([typeof(Handler), typeof(IHandler)], found.Services);
        Assert.Equal(ProvidedBy.Type, found.ProvidedBy);
    }

    [Fact]
    public void Any_other_lambda_is_listed_by_itself()
    {
        using var container = Containers.Build(builder =>
        {
            builder.RegisterType<Handler>().Named<Handler>("other").AsSelf();
            builder.Register(_ => new Handler()).As<IHandler>();
            builder.Register(context => context.ResolveNamed<Handler>("other")).As<IHandler>();
        });

        Assert.Equal(3, container.Resolve<IDiscoveryService>().Providers.Count(provider => provider.Type == typeof(Handler)));
    }

    public class Handler : IHandler;
}
