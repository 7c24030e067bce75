namespace Interception.Tests;

public class OwnInterfaceTests
{
    [Fact]
    public async Task What_a_factory_makes_for_one_of_the_librarys_interfaces_is_intercepted()
    {
        using var container = TestContainer.Build(services => services.Register<IErrorHandler>(_ => new Handler()));

        await container.Resolve<IErrorHandler>().HandleAsync(null);

        Assert.Equal(["HandleAsync"], container.Notes());
    }

    [Noted]
    public class Handler : IErrorHandler
    {
        public virtual ValueTask HandleAsync(ErrorContext context) => default;
    }
}
