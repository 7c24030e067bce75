using System.Collections.ObjectModel;
using Microsoft.Extensions.Hosting;

namespace Interception.Tests;

/// <summary>Markers and methods that a class has only through its bases and interfaces.</summary>
public class InheritedCoverageTests
{
    [Noted]
    public interface IBag
    {
        void Clear();

        int Peek();
    }

    [Noted]
    public interface IBasket : IEnumerable<int>
    {
        int Total();
    }

    [UseGuard<GuardTests.Deny>]
    public interface IAllowList : IList<int>;

    public interface IFlushable
    {
        void Flush();
    }

    public interface IRedeclares : IFlushable
    {
        [Noted]
        abstract void IFlushable.Flush();
    }

    public interface IInterceptor : IFlushable;

    [Fact]
    public void An_interfaces_marker_covers_what_a_framework_base_class_implements()
    {
        using var container = TestContainer.Build(builder => builder.RegisterType<Bag>().As<IBag>());

        container.Resolve<IBag>().Clear();

        Assert.Equal(["Clear"], container.Notes());
    }

    [Fact]
    public void So_does_a_rule_for_methods_then()
    {
        using var container = TestContainer.Build(
            builder => builder.RegisterType<Bag>().As<IBag>(), options => options.ForMethods(m => m.Name == "Clear").Append(new UseGuardAttribute<GuardTests.Deny>()));

        Assert.Throws<GuardRefusedException>(container.Resolve<IBag>().Clear);
    }

    [Fact]
    public void An_interfaces_guard_also_covers_the_framework_interface_that_it_extends()
    {
        using var container = TestContainer.Build(builder => builder.RegisterType<AllowList>().As<IAllowList>());

        Assert.Throws<GuardRefusedException>(() => container.Resolve<IAllowList>().Add(1));
    }

    [Fact]
    public void Another_marker_leaves_out_what_the_framework_both_declares_and_implements_so_the_class_keeps_its_subclass()
    {
        using var container = TestContainer.With<Basket>();
        var basket = container.Resolve<Basket>();

        basket.Add(1);

        Assert.Equal(1, basket.Total());
        Assert.Equal(["Total"], container.Notes());
    }

    [Fact]
    public void A_marker_on_an_interfaces_override_that_never_runs_is_a_problem() => Assert.Equal("INT004", TestContainer.ProblemOf<Redeclared>().Id);

    [Fact]
    public void A_base_classs_marker_that_misses_the_heirs_only_work_is_a_problem() =>
        Assert.Equal("Put the marker on ExecuteAsync(CancellationToken).", TestContainer.ProblemOf<Worker>().Fix);

    [Theory]
    [InlineData(typeof(QuietWorker))]
    [InlineData(typeof(Settings))]
    public void A_base_classs_marker_may_have_nothing_to_cover_in_an_heir_that_says_so_or_has_no_work(Type type)
    {
        using var container = TestContainer.Build(builder => builder.RegisterType(type));

        Assert.IsType(type, container.Resolve(type));
    }

    [Fact]
    public void A_covariant_override_may_rename_its_type_parameters()
    {
        using var container = TestContainer.With<Narrow>();

        Assert.Equal("narrow", ((Wide)container.Resolve<Narrow>()).Make<int>([]));
        Assert.Equal(["Make"], container.Notes());
    }

    [Fact]
    public void A_rule_takes_the_classes_of_an_applications_own_IInterceptor()
    {
        using var container = TestContainer.With<Filter>(options => options.ForClassesAssignableTo<IInterceptor>().Append(new NotedAttribute()));

        container.Resolve<IInterceptor>().Flush();

        Assert.Equal(["Flush"], container.Notes());
    }

    public class Bag : Collection<int>, IBag
    {
        public int Peek() => this[0];
    }

    public class AllowList : Collection<int>, IAllowList;

    public class Basket : Collection<int>, IBasket
    {
        public virtual int Total() => this.Sum();
    }

    [Noted]
    public abstract record MarkedRecord;

    public record Settings(int Limit = 1) : MarkedRecord;

    public class Redeclared : MemoryStream, IRedeclares;

    public class Filter : IInterceptor
    {
        public virtual void Flush() => GC.KeepAlive(this);
    }

    [Noted]
    public abstract class WorkerBase : BackgroundService;

    public class Worker : WorkerBase
    {
        protected override Task ExecuteAsync(CancellationToken stoppingToken) => Task.CompletedTask;
    }

    [NoIntercept]
    public class QuietWorker : WorkerBase
    {
        protected override Task ExecuteAsync(CancellationToken stoppingToken) => Task.CompletedTask;
    }

    public class Wide
    {
        [Noted]
        public virtual object Make<T>(List<T[]> items) => "wide";
    }

    public class Narrow : Wide
    {
        public override string Make<TItem>(List<TItem[]> items) => "narrow";
    }
}
