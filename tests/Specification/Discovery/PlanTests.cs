using Microsoft.Extensions.Logging;

namespace Interception.Tests;

public class PlanTests
{
#if MICROSOFT
    private const string Exposure = "Orders";
#else
    private const string Exposure = "Orders, IOrders";
#endif

    public interface IOrders
    {
        void Place(int id);
    }

    [Fact]
    public void The_table_shows_each_chain_with_its_origins_and_what_was_left_out()
    {
        using var container = TestContainer.With<Orders>(options => options.ForClasses("**.Orders").Append(new LogAttribute()));

        Assert.Equal(
            $"""
            Interception.Tests.PlanTests.Orders as {Exposure}: {(Mode.IsWoven ? "woven" : "subclass proxy")}
              Place(int)  1. [CatchError] on the method
                          2. [Log] from the rule ForClasses("**.Orders")
                          3. [Noted] on the method
                          -  [CatchError] on the class is left out because [CatchError] on the method is nearer
              Peek()      -  [CatchError] on the class is left out because of [NoIntercept] on the method
                          -  [Log] from the rule ForClasses("**.Orders") is left out because of [NoIntercept] on the method
            """.ReplaceLineEndings(),
            container.Resolve<InterceptionPlan>().ToString());
    }

    [Fact]
    public void A_factorys_class_joins_the_plan_once_it_is_known()
    {
        using var container = TestContainer.Build(builder => builder.Register<IOrders>(_ => new Orders()));
        Assert.Empty(container.Resolve<InterceptionPlan>().Services);

        container.Resolve<IOrders>();

        var service = Assert.Single(container.Resolve<InterceptionPlan>().Services);
        Assert.Equal((typeof(Orders), Mode.Kind(ProxyKind.Forwarding)), (service.Type, service.Proxy));
    }

    [Fact]
    public void The_plan_is_logged_at_Debug_when_the_container_is_built()
    {
        var log = new LogRecorder { Level = LogLevel.Debug };
        using var container = TestContainer.Build(builder =>
        {
            builder.RegisterInstance<ILoggerFactory>(log);
            builder.RegisterType<Orders>();
        });

        var entry = Assert.Single(log.Entries);
        Assert.Equal(LogLevel.Debug, entry.Level);
        Assert.Contains("Place(int)  1. [CatchError] on the method", entry.Message);
    }

    [CatchError]
    public class Orders : IOrders
    {
        [Noted]
        [CatchError(Rethrow = true)]
        public virtual void Place(int id) => GC.KeepAlive(id);

        [NoIntercept]
        public virtual void Peek() => GC.KeepAlive(this);
    }
}
