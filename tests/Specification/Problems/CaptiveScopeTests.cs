namespace Interception.Tests;

public class CaptiveScopeTests
{
    [Theory]
    [InlineData(typeof(Takes<CurrentUser>), "(Takes<CurrentUser> -> CurrentUser)")]
    [InlineData(typeof(Takes<Session>), "(Takes<Session> -> Session -> CurrentUser)")]
    [InlineData(typeof(Takes<Lazy<CurrentUser>>), "(Takes<Lazy<CurrentUser>> -> CurrentUser)")]
    [InlineData(typeof(Takes<IEnumerable<CurrentUser>>), "(Takes<IEnumerable<CurrentUser>> -> CurrentUser)")]
    public void A_singleton_whose_interceptor_takes_a_scoped_service_is_a_warning(Type interceptor, string path)
    {
        using var container = Build(Marker(typeof(InterceptWithAttribute<>), interceptor), isSingleton: true);

        Assert.Equal(1, container.Resolve<Service>().Run());
        Assert.StartsWith("INT020  Interception.Tests.CaptiveScopeTests.Service", Assert.Single(container.Logs()).Message);
        Assert.Contains(path, container.Logs()[0].Message);
    }

    [Fact]
    public void So_is_one_whose_guard_does()
    {
        using var container = Build(new UseGuardAttribute<Takes<CurrentUser>>(), isSingleton: true);

        Assert.StartsWith("INT020", Assert.Single(container.Logs()).Message);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void So_is_one_whose_guard_is_itself_registered_as_scoped(bool isInstance)
    {
        using var container = TestContainer.Build(
            builder =>
            {
                builder.RegisterType<Takes<Journal>>().InstancePerLifetimeScope();
                if (isInstance)
                {
                    builder.RegisterInstance(new Service());
                }
                else
                {
                    builder.RegisterType<Service>().SingleInstance();
                }
            },
            options => options.ForClassesAssignableTo<Service>().Append(new UseGuardAttribute<Takes<Journal>>()));

        var warning = Assert.Single(container.Logs()).Message;
        Assert.StartsWith("INT020  Interception.Tests.CaptiveScopeTests.Service", warning);
        Assert.Contains("Takes<Journal>, which is registered as scoped", warning);
    }

    [Theory]
    [InlineData(typeof(Takes<CurrentUser>), false)]
    [InlineData(typeof(Takes<Journal>), true)]
    [InlineData(typeof(Takes<Endless<int>>), true)]
    [InlineData(typeof(Takes<IServiceProvider>), true)]
    public void There_is_none_for_another_lifetime_or_for_the_scope_itself(Type interceptor, bool isSingleton)
    {
        using var container = Build(Marker(typeof(InterceptWithAttribute<>), interceptor), isSingleton);

        Assert.Empty(container.Logs());
    }

    [Fact]
    public void Nor_for_the_containers_own_type_of_scope() =>
        There_is_none_for_another_lifetime_or_for_the_scope_itself(typeof(Takes<>).MakeGenericType(TestContainer.ScopeService), isSingleton: true);

    private static Attribute Marker(Type definition, Type component) => (Attribute)Activator.CreateInstance(definition.MakeGenericType(component));

    private static TestContainer Build(Attribute marker, bool isSingleton) => TestContainer.Build(
        builder =>
        {
            builder.RegisterType<CurrentUser>().InstancePerLifetimeScope();
            builder.RegisterTypes(typeof(Session), typeof(Endless<>));
            _ = isSingleton ? builder.RegisterType<Service>().SingleInstance() : builder.RegisterType<Service>().InstancePerLifetimeScope();
        },
        options => options.ForClassesAssignableTo<Service>().Append(marker));

    public class Service
    {
        public virtual int Run() => 1;
    }

    public sealed class CurrentUser;

    public sealed record Session(CurrentUser User);

    public sealed record Endless<T>(Lazy<Endless<List<T>>> Next);

    public sealed record Takes<TNeeded>(TNeeded Needed) : IMethodInterceptor, IGuard
    {
        public ValueTask<T> InterceptAsync<T>(Invocation<T> call) => call.ProceedAsync();

        public ValueTask<bool> CanActivateAsync(GuardContext context) => new(true);
    }
}
