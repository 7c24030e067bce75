namespace Interception.Tests;

public class BuiltInterceptorTests
{
    [Fact]
    public void Each_request_has_its_own_interceptor_and_a_singleton_keeps_none_of_them()
    {
        using var container = Containers.Build(builder =>
        {
            builder.Register(context => new Request($"{context.Resolve<ILifetimeScope>().Tag}")).InstancePerLifetimeScope();
            builder.RegisterType<Subject>();
            builder.RegisterType<Subject>().Named<Subject>("singleton").SingleInstance();
        });

        foreach (var tag in new[] { "one", "two" })
        {
            using var scope = container.BeginLifetimeScope(tag);
            scope.Resolve<Subject>().Run();
            scope.Resolve<Subject>().Run();
            scope.ResolveNamed<Subject>("singleton").Run();
        }

        Assert.Equal(["one 1", "one 2", "root 1", "one disposed", "two 1", "two 2", "root 2", "two disposed"], container.Notes());
    }

    [Fact]
    public void An_interceptors_own_registration_is_used()
    {
        using var container = Containers.Build(builder =>
        {
            builder.RegisterType<Counter>().WithParameter("request", new Request("given")).SingleInstance();
            builder.RegisterType<Subject>();
        });

        container.BeginLifetimeScope().Resolve<Subject>().Run();
        container.BeginLifetimeScope().Resolve<Subject>().Run();

        Assert.Equal(["given 1", "given 2"], container.Notes());
    }

    [Fact]
    public void An_unregistered_interceptor_does_not_become_a_service()
    {
        using var container = Containers.Build(builder =>
        {
            builder.RegisterInstance(new Request(""));
            builder.RegisterType<Subject>();
        });
        container.Resolve<Subject>().Run();

        Assert.False(container.IsRegistered<Counter>());
    }

    [Fact]
    public void A_missing_dependency_is_a_problem_at_build()
    {
        var problem = Containers.ProblemOf<Subject>();

        Assert.Equal(("INT006", "Register Request."), (problem.Id, problem.Fix));
        Assert.Contains("Counter needs Request, which is not registered", problem.Cause);
    }

    [Fact]
    public void An_interceptor_that_needs_the_service_it_intercepts_is_a_named_cycle()
    {
        var problem = Containers.ProblemOf<Store>();

        Assert.Equal("INT007", problem.Id);
        Assert.Contains("Store -> Recorder<Store> -> Store", problem.Cause);
    }

    [Fact]
    public void Lazy_is_the_way_out_of_a_cycle()
    {
        using var container = Containers.With<LazyStore>();

        Assert.Equal(1, container.Resolve<LazyStore>().Save());
        Assert.Equal(["recorded"], container.Notes());
    }

    public sealed record Request(string Name);

    [InterceptWith<Counter>]
    public class Subject
    {
        public virtual void Run() => GC.KeepAlive(this);
    }

    [InterceptWith<Recorder<Store>>]
    public class Store
    {
        public virtual int Save() => 1;
    }

    [InterceptWith<Recorder<Lazy<LazyStore>>>]
    public class LazyStore
    {
        public virtual int Save() => 1;
    }

    private sealed class Counter(Request request, Journal journal) : IMethodInterceptor, IDisposable
    {
        private int _calls;

        public ValueTask<T> InterceptAsync<T>(Invocation<T> call)
        {
            journal.Add($"{request.Name} {++_calls}");
            return call.ProceedAsync();
        }

        public void Dispose() => journal.Add($"{request.Name} disposed");
    }

    private sealed class Recorder<TStore>(TStore store, Journal journal) : IMethodInterceptor
    {
        public ValueTask<T> InterceptAsync<T>(Invocation<T> call)
        {
            journal.Add(store is null ? "" : "recorded");
            return call.ProceedAsync();
        }
    }
}
