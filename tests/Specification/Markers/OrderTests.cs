namespace Interception.Tests;

public class OrderTests
{
    [Fact]
    public void Lower_order_runs_outermost_and_ties_go_rule_class_method_then_as_written()
    {
        using var container = TestContainer.With<Ordered>(options => options.ForClassesAssignableTo<Ordered>().Append(new NotedAttribute("rule")));

        container.Resolve<Ordered>().Run();

        Assert.Equal(["first", "rule", "class 1", "class 2", "method 1", "method 2", "last"], container.Notes());
    }

    [Fact]
    public void The_nearest_use_of_an_unrepeatable_marker_wins()
    {
        using var container = TestContainer.With<Overriding>();
        var service = container.Resolve<Overriding>();

        service.Near();
        service.Far();

        Assert.Equal(["method", "class"], container.Notes());
    }

    [Fact]
    public void A_marker_next_to_NoIntercept_still_holds()
    {
        using var container = TestContainer.With<Ordered>();

        container.Resolve<Ordered>().Alone();

        Assert.Equal(["own"], container.Notes());
    }

    [Fact]
    public void Built_in_markers_run_outside_a_consumers()
    {
        using var container = TestContainer.With<BuiltIn>();

        var steps = container.Resolve<InterceptionPlan>().Services.Single().Methods.Single().Steps;

        Assert.Equal([typeof(CatchErrorAttribute), typeof(LogAttribute), typeof(NotedAttribute)], steps.Select(step => step.Attribute.GetType()));
    }

    [Noted("class 1")]
    [Noted("last", Order = 1)]
    [Noted("class 2")]
    public class Ordered
    {
        [Noted("method 1")]
        [Noted("method 2")]
        [Noted("first", Order = -1)]
        public virtual void Run() => GC.KeepAlive(this);

        [NoIntercept]
        [Noted("own")]
        public virtual void Alone() => GC.KeepAlive(this);
    }

    [Once("class")]
    public class Overriding
    {
        [Once("method")]
        public virtual void Near() => GC.KeepAlive(this);

        public virtual void Far() => GC.KeepAlive(this);
    }

    [Noted]
    public class BuiltIn
    {
        [Log]
        [CatchError]
        public virtual void Run() => GC.KeepAlive(this);
    }

    [AttributeUsage(AttributeTargets.Class | AttributeTargets.Method)]
    private sealed class OnceAttribute(string label) : InterceptWithAttribute<OnceInterceptor>
    {
        public string Label => label;
    }

    private sealed class OnceInterceptor(Journal journal) : IMethodInterceptor
    {
        public ValueTask<T> InterceptAsync<T>(Invocation<T> call)
        {
            journal.Add(call.GetMarker<OnceAttribute>().Label);
            return call.ProceedAsync();
        }
    }
}
