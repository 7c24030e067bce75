using Castle.DynamicProxy;

namespace Interception.Tests;

/// <summary>Each case also runs on Castle's own proxy, which says what is right.</summary>
public class CastleChainTests
{
    private static readonly ProxyGenerator Generator = new();

    [Theory]
    [InlineData(ProxyKind.Subclass)]
    [InlineData(ProxyKind.Forwarding)]
    public void A_value_that_the_inner_interceptor_has_not_set_is_null_to_the_outer(ProxyKind kind) =>
        Assert.All(Both<Defaulting, Swallowing>(kind), service => Assert.Equal(-1, service.Fail()));

    [Fact]
    public Task So_is_a_task() =>
        Assert.AllAsync(Both<Defaulting, Swallowing>(ProxyKind.Subclass), async service => Assert.Equal(-1, await service.FailEarlyAsync()));

    [Fact]
    public void What_the_outer_has_set_stays_if_the_inner_sets_nothing() =>
        Assert.All(Both<Presetting, Swallowing>(ProxyKind.Subclass), service => Assert.Equal(7, service.Fail()));

    [Theory]
    [InlineData(ProxyKind.Subclass)]
    [InlineData(ProxyKind.Forwarding)]
    public async Task The_outer_catches_what_the_inner_throws_on_a_task_method(ProxyKind kind)
    {
        foreach (var service in Both<Catching, Throwing>(kind))
        {
            Assert.Equal((-1, -1, -1), (await service.CountAsync(), await service.FailEarlyAsync(), await service.CountValueAsync()));
        }
    }

    [Fact]
    public void The_outer_catches_what_the_inner_throws_on_an_iterator() =>
        Assert.All(Both<Catching, Throwing>(ProxyKind.Subclass), service => Assert.Equal([-1], service.Numbers()));

    [Fact]
    public void Those_on_an_interface_or_a_base_class_run_outside_the_classs_own()
    {
        using var container = TestContainer.With<Ordered>();

        container.Resolve<Ordered>().Run();

        Assert.Equal([nameof(OnInterface), nameof(OnBase), nameof(OnClass)], container.Notes());
    }

    [Fact]
    public void Order_keeps_the_classs_own_outermost()
    {
        using var container = TestContainer.With<Reordered>();

        container.Resolve<Reordered>().Run();

        Assert.Equal([nameof(OnClass), nameof(OnBase), nameof(OnInterface)], container.Notes());
    }

    private static Subject[] Both<TOuter, TInner>(ProxyKind kind)
        where TOuter : class, IInterceptor, new()
        where TInner : class, IInterceptor, new()
    {
        var container = Scripted.Container<Subject, Subject>(kind, new CastleInterceptorAttribute<TOuter>(), new CastleInterceptorAttribute<TInner>());
        return [Generator.CreateClassProxy<Subject>(new TOuter(), new TInner()), container.Resolve<Subject>()];
    }

    private static object MinusOne(Type type) =>
        type == typeof(int) ? -1 : type == typeof(Task<int>) ? Task.FromResult(-1) : type == typeof(ValueTask<int>) ? new ValueTask<int>(-1) : new[] { -1 };

    public class Subject
    {
        public virtual int Fail() => throw new IOException();
        public virtual Task<int> FailEarlyAsync() => throw new IOException();
        public virtual ValueTask<int> CountValueAsync() => new(1);

        public virtual async Task<int> CountAsync()
        {
            await Task.Yield();
            return 1;
        }

        public virtual IEnumerable<int> Numbers()
        {
            yield return 1;
        }
    }

    [CastleInterceptor<OnInterface>]
    public interface IOrdered
    {
        void Run();
    }

    [CastleInterceptor<OnBase>]
    public class OrderedBase
    {
        public virtual void Run() => GC.KeepAlive(this);
    }

    [CastleInterceptor<OnClass>]
    public class Ordered : OrderedBase, IOrdered;

    // begin-snippet: extras-order
    [CastleInterceptor<OnInterface>(Order = 2)]
    public interface IReordered
    {
        void Run();
    }

    [CastleInterceptor<OnBase>(Order = 1)]
    public class ReorderedBase
    {
        public virtual void Run() => GC.KeepAlive(this);
    }

    [CastleInterceptor<OnClass>]
    public class Reordered : ReorderedBase, IReordered;
    // end-snippet

    private class Noting(Journal journal) : IInterceptor
    {
        public void Intercept(IInvocation invocation)
        {
            journal.Add(GetType().Name);
            invocation.Proceed();
        }
    }

    private sealed class OnInterface(Journal journal) : Noting(journal);

    private sealed class OnBase(Journal journal) : Noting(journal);

    private sealed class OnClass(Journal journal) : Noting(journal);

    private sealed class Swallowing : IInterceptor
    {
        public void Intercept(IInvocation invocation) => Assert.Throws<IOException>(invocation.Proceed);
    }

    private sealed class Throwing : IInterceptor
    {
        public void Intercept(IInvocation invocation) => throw new IOException();
    }

    private sealed class Defaulting : IInterceptor
    {
        public void Intercept(IInvocation invocation)
        {
            invocation.Proceed();
            invocation.ReturnValue ??= MinusOne(invocation.Method.ReturnType);
        }
    }

    private sealed class Presetting : IInterceptor
    {
        public void Intercept(IInvocation invocation)
        {
            invocation.ReturnValue = 7;
            invocation.Proceed();
        }
    }

    private sealed class Catching : IInterceptor
    {
        public void Intercept(IInvocation invocation)
        {
            try
            {
                invocation.Proceed();
            }
            catch (IOException)
            {
                invocation.ReturnValue = MinusOne(invocation.Method.ReturnType);
            }
        }
    }
}
