namespace Interception.Tests;

public class CompositeTests
{
    [Fact]
    public void Nested_composites_run_their_markers_in_place()
    {
        using var container = TestContainer.With<Composed>();

        container.Resolve<Composed>().Run();

        Assert.Equal(["before", "level 2", "level 1", "after"], container.Notes());
    }

    [Fact]
    public void A_cycle_is_a_problem_that_names_the_path_even_under_Warn()
    {
        var problem = TestContainer.ProblemOf<Cyclic>(options => options.OnProblem = ProblemAction.Warn);

        Assert.Equal(("INT011", "A composite expands to itself: [Ping] -> [Pong] -> [Ping]."), (problem.Id, problem.Cause));
    }

    [Fact]
    public void Nesting_may_go_32_levels_deep_and_no_further()
    {
        using var container = TestContainer.With<Plain>(options => options.ForClassesAssignableTo<Plain>().Append(new NestAttribute(32)));
        container.Resolve<Plain>().Run();

        Assert.Equal(32, container.Notes().Length);
        Assert.StartsWith(
            "Composites nest more than 32 levels deep: [Nest] -> [Nest]",
            TestContainer.ProblemOf<Plain>(options => options.ForClassesAssignableTo<Plain>().Append(new NestAttribute(33))).Cause);
    }

    [Fact]
    public void A_composite_that_throws_is_a_problem()
    {
        var problem = TestContainer.ProblemOf<Broken>();

        Assert.Equal(("INT012", "NotSupportedException while expanding [Throwing]: not today"), (problem.Id, problem.Cause));
    }

    public class Plain
    {
        public virtual void Run() => GC.KeepAlive(this);
    }

    [Noted("before")]
    [Nest(2)]
    [Noted("after")]
    public class Composed : Plain;

    [Ping]
    public class Cyclic : Plain;

    [Throwing]
    public class Broken : Plain;

    [AttributeUsage(AttributeTargets.Class)]
    private sealed class NestAttribute(int depth) : CompositeAttribute
    {
        public override IEnumerable<Attribute> Expand() => [new NotedAttribute($"level {depth}"), .. depth > 1 ? [new NestAttribute(depth - 1)] : Array.Empty<Attribute>()];
    }

    [AttributeUsage(AttributeTargets.Class)]
    private sealed class PingAttribute : CompositeAttribute
    {
        public override IEnumerable<Attribute> Expand() => [new PongAttribute()];
    }

    [AttributeUsage(AttributeTargets.Class)]
    private sealed class PongAttribute : CompositeAttribute
    {
        public override IEnumerable<Attribute> Expand() => [new PingAttribute()];
    }

    [AttributeUsage(AttributeTargets.Class)]
    private sealed class ThrowingAttribute : CompositeAttribute
    {
        public override IEnumerable<Attribute> Expand() => throw new NotSupportedException("not today");
    }
}
