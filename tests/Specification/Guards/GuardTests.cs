namespace Interception.Tests;

public class GuardTests
{
    public sealed class Allow(Journal journal) : IGuard
    {
        public ValueTask<bool> CanActivateAsync(GuardContext context)
        {
            journal.Add("allow");
            return new(true);
        }
    }

    public sealed class Deny : IGuard
    {
        public ValueTask<bool> CanActivateAsync(GuardContext context) => new(false);
    }

    public sealed class Slow : IGuard
    {
        public async ValueTask<bool> CanActivateAsync(GuardContext context)
        {
            await Task.Delay(1).ConfigureAwait(false);
            return context.Arguments.Get<bool>(0);
        }
    }

    public sealed class Broken : IGuard
    {
        public ValueTask<bool> CanActivateAsync(GuardContext context) => throw new IOException("no key store");
    }

    [UseGuard<Deny>, CatchError, Noted]
    public class Shapes(Journal journal)
    {
        public virtual void Run() => journal.Add("ran");

        public virtual async Task<int> RunAsync()
        {
            journal.Add("ran");
            await Task.Yield();
            return 1;
        }

        public virtual IEnumerable<int> Iterate()
        {
            journal.Add("ran");
            yield return 1;
        }

        public virtual IAsyncEnumerable<int> Stream()
        {
            journal.Add("ran");
            return AsyncEnumerable.Range(0, 1);
        }
    }

    [UseGuard<Allow>]
    public class Doors(Journal journal)
    {
        [Noted]
        public virtual void Open() => journal.Add("opened");

        [UseGuard<Deny>]
        public virtual void Locked() => journal.Add("opened");

        public virtual void Sneak() => Locked();

        [UseGuard<Broken>, CatchError]
        public virtual void Jammed() => journal.Add("opened");

        [UseGuard<Slow>]
        public virtual int Thread(bool isAllowed) => Environment.CurrentManagedThreadId;

        [UseGuard<Slow>]
        public virtual Task<int> ThreadAsync(bool isAllowed) => Task.FromResult(Environment.CurrentManagedThreadId);
    }

    [CatchError]
    public class Porter(Doors doors)
    {
        public virtual void Enter() => doors.Locked();
    }

    public class Ordered
    {
        [UseGuard<Deny>(Order = MarkerOrder.Guard + 1), UseGuard<Allow>, Noted]
        public virtual void Run()
        {
        }
    }

    public class Plain
    {
        public virtual int Run() => 1;
    }

    [Fact]
    public void A_guard_that_agrees_runs_first_and_lets_the_call_through()
    {
        using var container = TestContainer.With<Doors>();

        container.Resolve<Doors>().Open();

        Assert.Equal(["allow", "Open", "opened"], container.Notes());
    }

    [Fact]
    public async Task A_refusal_comes_before_every_other_marker_on_every_shape_of_method()
    {
        using var container = TestContainer.With<Shapes>();
        var shapes = container.Resolve<Shapes>();

        Assert.Throws<GuardRefusedException>(shapes.Run);
        await Assert.ThrowsAsync<GuardRefusedException>(shapes.RunAsync);
        Assert.Throws<GuardRefusedException>(() => shapes.Iterate().ToList());
        await Assert.ThrowsAsync<GuardRefusedException>(async () => await shapes.Stream().ToListAsync());

        Assert.Empty(container.Notes());
        Assert.Empty(container.Logs());
    }

    [Fact]
    public void A_guard_on_the_method_adds_to_a_different_one_on_the_class()
    {
        using var container = TestContainer.With<Doors>();

        var refusal = Assert.Throws<GuardRefusedException>(container.Resolve<Doors>().Locked);

        Assert.Equal(["allow"], container.Notes());
        Assert.Equal(typeof(Deny), refusal.GuardType);
        Assert.Equal("Deny refused the call of Interception.Tests.GuardTests.Doors.Locked().", refusal.Message);
    }

    [Fact]
    public void A_call_from_inside_the_object_is_guarded()
    {
        using var container = TestContainer.With<Doors>();

        Assert.Throws<GuardRefusedException>(container.Resolve<Doors>().Sneak);
    }

    [Fact]
    public void A_guard_that_throws_stops_the_call()
    {
        using var container = TestContainer.With<Doors>();

        Assert.Throws<IOException>(container.Resolve<Doors>().Jammed);
        Assert.DoesNotContain("opened", container.Notes());
    }

    [Fact]
    public void A_refusal_passes_through_a_callers_CatchError()
    {
        using var container = TestContainer.Build(builder => builder.RegisterTypes(typeof(Doors), typeof(Porter)));

        Assert.Throws<GuardRefusedException>(container.Resolve<Porter>().Enter);
    }

    [Fact]
    public async Task A_guard_that_awaits_decides_and_leaves_the_method_on_its_callers_thread()
    {
        using var container = TestContainer.With<Doors>();
        using var ui = new SingleThread();
        var doors = container.Resolve<Doors>();

        var threads = await ui.RunAsync(async () => new[] { Environment.CurrentManagedThreadId, doors.Thread(true), await doors.ThreadAsync(true) });

        Assert.Single(threads.Distinct());
        Assert.Throws<GuardRefusedException>(() => doors.Thread(false));
        await Assert.ThrowsAsync<GuardRefusedException>(() => doors.ThreadAsync(false));
    }

    [Fact]
    public void Order_arranges_guards_among_themselves()
    {
        using var container = TestContainer.With<Ordered>();

        Assert.Throws<GuardRefusedException>(container.Resolve<Ordered>().Run);
        Assert.Equal(["allow"], container.Notes());
    }

    [Fact]
    public void A_rule_guards_everything_but_the_guard_itself()
    {
        using var container = TestContainer.Build(
            builder => builder.RegisterTypes(typeof(Plain), typeof(Deny)),
            options => options.ForClasses(c => c.Type.Namespace == "Interception.Tests").Append(new UseGuardAttribute<Deny>()));

        Assert.Throws<GuardRefusedException>(() => container.Resolve<Plain>().Run());
    }
}
