using Allow = Interception.Tests.GuardTests.Allow;
using Deny = Interception.Tests.GuardTests.Deny;

namespace Interception.Tests;

/// <summary>Each test is a way in which a guard might be skipped. All run under <see cref="ProblemAction.Warn"/>.</summary>
public class FailClosedTests
{
    public interface IVault
    {
        int Peek();

        int Take();
    }

    [UseGuard<Deny>]
    public interface IGuardedVault
    {
        int Take();
    }

    public sealed class Needy(IVault vault) : IGuard
    {
        public ValueTask<bool> CanActivateAsync(GuardContext context) => new(vault.Peek() > 0);
    }

    public sealed class Unconstructable : IGuard
    {
        public Unconstructable() => throw new IOException("no key store");

        public ValueTask<bool> CanActivateAsync(GuardContext context) => new(true);
    }

    [UseGuard<Deny>, Noted]
    public class Quiet
    {
        [NoIntercept]
        public virtual int Run() => 1;
    }

    [NoIntercept]
    public class Exempt : IGuardedVault
    {
        public virtual int Take() => 1;
    }

    public class Heir : Quiet
    {
        [UseGuard<Allow>]
        public override int Run() => 2;
    }

    public class Plain : IVault
    {
        public virtual int Peek() => 1;

        public virtual int Take() => 1;
    }

    public class Late
    {
        [UseGuard<Deny>(Order = 1), Noted]
        public virtual int Run() => 1;
    }

    [Noted(Order = int.MinValue)]
    public class Early
    {
        [UseGuard<Deny>]
        public virtual int Run() => 1;
    }

    public class Closed
    {
        [UseGuard<Deny>]
        public int Run() => 1;
    }

    public class Spanned
    {
        public virtual Task<int> Run(ReadOnlySpan<char> text) => Task.FromResult(text.Length);
    }

    public class Lambda
    {
        public virtual Func<int> Make() => [UseGuard<Deny>(Order = 5)] () => 1;
    }

    [UseGuard<Needy>]
    public class NeedsMissing
    {
        public virtual int Run() => 1;
    }

    [UseGuard<Unconstructable>]
    public class NeedsBroken
    {
        public virtual int Run() => 1;
    }

    public sealed class Apart : IVault
    {
        public int Peek() => 1;

        [UseGuard<Deny>]
        public int Take() => 2;
    }

    public sealed class Leaky : IVault
    {
        public int Peek() => Take();

        [UseGuard<Deny>]
        public int Take() => 2;
    }

    public class LeakyLater : IVault
    {
        public virtual int Peek() => 1;

        public virtual async Task<int> PeekAsync()
        {
            await Task.Yield();
            return await Task.Run(Take);
        }

        [UseGuard<Deny>]
        public virtual int Take() => 2;
    }

    public sealed class LeakyByCast : IVault
    {
        public int Peek() => ((IVault)this).Take();

        [UseGuard<Deny>]
        int IVault.Take() => 2;
    }

    [UseGuard<Allow>]
    public sealed class Decorator(IVault inner) : IVault
    {
        public int Peek() => inner.Peek();

        public int Take() => inner.Take();
    }

    [Fact]
    public void NoIntercept_keeps_other_markers_away_but_not_a_guard()
    {
        using var container = TestContainer.With<Quiet>(Warn);

        Assert.Throws<GuardRefusedException>(() => container.Resolve<Quiet>().Run());
        Assert.IsType<NotedAttribute>(Assert.Single(container.Resolve<InterceptionPlan>().Services[0].Methods[0].LeftOut).Marker.Attribute);
    }

    [Fact]
    public void NoIntercept_on_a_class_keeps_its_interfaces_guard()
    {
        using var container = TestContainer.With<Exempt>(Warn);

        Assert.Throws<GuardRefusedException>(() => container.Resolve<IGuardedVault>().Take());
    }

    [Fact]
    public void NoIntercept_from_a_rule_keeps_a_rules_guard()
    {
        using var container = TestContainer.With<Plain>(options =>
        {
            options.ForClassesAssignableTo<Plain>().Append(new UseGuardAttribute<Deny>());
            options.ForMethods(m => m.Class.Type == typeof(Plain)).Append(new NoInterceptAttribute());
        });

        Assert.Throws<GuardRefusedException>(() => container.Resolve<Plain>().Take());
    }

    [Fact]
    public void A_subclasss_guard_does_not_replace_its_bases()
    {
        using var container = TestContainer.With<Heir>(Warn);

        Assert.Throws<GuardRefusedException>(() => container.Resolve<Heir>().Run());
    }

    [Theory]
    [InlineData(typeof(Late), "INT008", "its Order is 1 and that of [Noted] on the method is 0")]
    [InlineData(typeof(Early), "INT008", "a guard runs before every other marker")]
#if !WOVEN
    [InlineData(typeof(Closed), "INT001", "the method is not virtual")]
#endif
    [InlineData(typeof(Lambda), "INT004", "a lambda")]
    [InlineData(typeof(NeedsMissing), "INT006", "Needy needs IVault")]
    public void A_guard_that_cannot_hold_stops_the_build(Type type, string id, string cause)
    {
        var problem = Assert.Single(TestContainer.Problems(builder => builder.RegisterType(type), Warn));

        Assert.Equal(id, problem.Id);
        Assert.Contains(cause, problem.Cause);
    }

    [Fact]
    public void SkipUnsupported_does_not_skip_a_guard()
    {
        var problem = TestContainer.ProblemOf<Spanned>(options =>
        {
            Warn(options);
            options.ForClassesAssignableTo<Spanned>().Append(new UseGuardAttribute<Deny>()).SkipUnsupported();
        });

        Assert.Equal("INT002", problem.Id);
        Assert.DoesNotContain("NoIntercept", problem.Fix);
    }

    [Fact]
    public void A_guard_on_the_service_that_it_needs_is_a_cycle_with_a_fix_that_works()
    {
        var problem = Assert.Single(TestContainer.Problems(
            builder => builder.RegisterType<Plain>().As<IVault>(),
            options => options.ForClassesAssignableTo<Plain>().Append(new UseGuardAttribute<Needy>())));

        Assert.Equal("INT007", problem.Id);
        Assert.StartsWith("Keep Needy off the services that it needs", problem.Fix);
    }

    [Fact]
    public void A_guard_whose_constructor_throws_yields_no_service()
    {
        using var container = TestContainer.With<NeedsBroken>(Warn);

        Assert.IsType<IOException>(Assert.ThrowsAny<Exception>(container.Resolve<NeedsBroken>).GetBaseException());
    }

    [Fact]
    public void A_forwarding_proxy_is_guarded()
    {
        using var container = TestContainer.Build(builder => builder.Register<IVault>(_ => new Apart()), Warn);

        Assert.Throws<GuardRefusedException>(() => container.Resolve<IVault>().Take());
    }

#if WOVEN
    [Fact]
    public void A_self_call_is_guarded_whatever_has_made_the_object()
    {
        using var container = TestContainer.Build(builder => builder.Register(_ => new Leaky()));

        Assert.Throws<GuardRefusedException>(() => container.Resolve<Leaky>().Peek());
    }
#else
    [Fact]
    public void A_self_call_that_a_forwarding_proxy_would_miss_stops_the_build()
    {
        var problems = TestContainer.Problems(
            builder =>
            {
                builder.RegisterType<Leaky>().As<IVault>();
                builder.RegisterInstance(new LeakyLater()).As<IVault>();
                builder.RegisterType<LeakyByCast>().As<IVault>();
                builder.RegisterInstance(new Decorator(new Plain())).As<IVault>();
            },
            Warn);

        Assert.Equal(["INT010", "INT010", "INT010"], problems.Select(problem => problem.Id));
        Assert.Contains("Peek calls the method from inside the object", problems[0].Cause);
        Assert.Contains("PeekAsync calls the method", problems[1].Cause);
        Assert.Contains(nameof(LeakyByCast), problems[2].Member);
    }

    [Fact]
    public void Such_a_class_behind_an_opaque_factory_is_never_handed_out()
    {
        using var container = TestContainer.Build(builder => builder.Register<IVault>(_ => new Leaky()), Warn);

        Assert.IsType<InterceptionException>(Assert.ThrowsAny<Exception>(container.Resolve<IVault>).GetBaseException());
    }
#endif

    private static void Warn(InterceptionOptions options) => options.OnProblem = ProblemAction.Warn;
}
