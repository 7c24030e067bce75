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
    public interface IBoxCollection : ICollection<int>;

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
        using var container = Containers.Build(builder => builder.RegisterType<Bag>().As<IBag>().As<IBoxCollection>());

        container.Resolve<IBag>().Clear();
        container.Resolve<IBoxCollection>().Add(1);

        Assert.Equal(["Clear", "Clear", "Add"], container.Notes());
    }

    [Fact]
    public void A_marker_on_an_interfaces_override_that_never_runs_is_a_problem() => Assert.Equal("INT004", Containers.ProblemOf<Redeclared>().Id);

    [Fact]
    public void A_base_classs_marker_that_misses_the_heirs_only_work_is_a_problem() =>
        Assert.Equal("Put the marker on ExecuteAsync(CancellationToken).", Containers.ProblemOf<Worker>().Fix);

    [Fact]
    public void A_base_classs_marker_may_have_nothing_to_cover_in_an_heir_that_says_so()
    {
        using var container = Containers.With<QuietWorker>();

        Assert.IsType<QuietWorker>(container.Resolve<QuietWorker>());
    }

    [Fact]
    public void A_covariant_override_may_rename_its_type_parameters()
    {
        using var container = Containers.With<Narrow>();

        Assert.Equal("narrow", ((Wide)container.Resolve<Narrow>()).Make<int>([]));
        Assert.Equal(["Make"], container.Notes());
    }

    [Fact]
    public void A_rule_takes_the_classes_of_an_applications_own_IInterceptor()
    {
        using var container = Containers.With<Filter>(options => options.ForClassesAssignableTo<IInterceptor>().Append(new NotedAttribute()));

        container.Resolve<IInterceptor>().Flush();

        Assert.Equal(["Flush"], container.Notes());
    }

    public class Bag : Collection<int>, IBag, IBoxCollection
    {
        public int Peek() => this[0];
    }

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
