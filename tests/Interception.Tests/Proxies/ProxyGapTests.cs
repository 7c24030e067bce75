namespace Interception.Tests;

/// <summary>Warnings of the calls that a proxy will miss.</summary>
public class ProxyGapTests
{
    public interface IOrders
    {
        int Place();

        int Save();
    }

    [Fact]
    public void A_marked_method_that_a_forwarded_object_calls_itself_is_a_warning_that_offers_weaving()
    {
        using var container = TestContainer.Build(services => services.RegisterInstance(new Inward()).As<IOrders>());

        var warning = Assert.Single(container.Logs()).Message;

        Assert.StartsWith("INT022  Interception.Tests.ProxyGapTests.Inward", warning);
        Assert.Contains("Place calls Save()", warning);
        Assert.EndsWith("Put [Woven] on Inward.", warning);
    }

    [Fact]
    public void So_is_a_class_that_the_build_step_has_not_opened()
    {
        using var container = TestContainer.Build(services => services.RegisterType<Closed>().As<IOrders>());

        Assert.StartsWith("INT023  Interception.Tests.ProxyGapTests.Closed", Assert.Single(container.Logs()).Message);
    }

    [Fact]
    public void There_is_none_where_nothing_is_missed()
    {
        using var container = TestContainer.Build(services =>
        {
            services.RegisterType<Inward>().As<IOrders>();
            services.RegisterInstance(new Closed()).As<IOrders>();
        });

        Assert.Empty(container.Logs());
    }

    [Noted]
    public class Inward : IOrders
    {
        public virtual int Place() => Save();

        public virtual int Save() => 1;
    }

    [Noted]
    public sealed class Closed : IOrders
    {
        public int Place() => 1;

        public int Save() => 1;
    }
}
