namespace Interception.Tests;

/// <summary>Every way of registering, with the container's own rules for keys, order and disposal.</summary>
public class RegistrationTests
{
    private static readonly ServiceProviderOptions Validating = new() { ValidateOnBuild = true, ValidateScopes = true };

    private static readonly Dictionary<string, Action<IServiceCollection>> Ways = new()
    {
        ["type"] = services => services.AddScoped<IWorker, Worker>(),
        ["closed type"] = services => services.AddScoped<IWorker, ClosedWorker>(),
        ["factory"] = services => services.AddScoped<IWorker>(scope => new Worker(scope.GetRequiredService<Journal>())),
        ["factory that hands on"] = services => services.AddSingleton<Worker>().AddSingleton<IWorker>(scope => scope.GetRequiredService<Worker>()),
        ["factory that uses ActivatorUtilities"] = services => services.AddScoped<IWorker>(scope => ActivatorUtilities.CreateInstance<Worker>(scope)),
        ["decorated"] = services => services.AddScoped<IWorker, Worker>().Decorate<IWorker, PlainDecorator>(),
    };

    private readonly Journal _journal = new();

    public interface IWorker
    {
        string Work();
    }

    public interface IStore<T>
    {
        T Read();
    }

    public static TheoryData<string> WayNames => [.. Ways.Keys];

    [Theory]
    [MemberData(nameof(WayNames))]
    public void The_marker_runs_once_and_the_object_is_disposed_as_it_would_be(string way)
    {
        var plain = new Journal();
        UseOnce(new ServiceCollection().AddSingleton(plain).Also(Ways[way]).BuildServiceProvider(Validating));

        UseOnce(Build(Ways[way], NoteWorkers));

        Assert.Contains("disposed", plain.Entries);
        Assert.Equal(["Work", .. plain.Entries], _journal.Entries);
    }

    [Fact]
    public void An_instance_is_intercepted_and_is_not_disposed()
    {
        UseOnce(Build(services => services.AddSingleton<IWorker>(new Worker(_journal)), NoteWorkers));

        Assert.Equal(["Work"], _journal.Entries);
    }

    [Fact]
    public void A_marked_decorator_and_the_service_inside_it_each_run_their_markers()
    {
        using var provider = Build(services => services.AddSingleton<IWorker, Worker>().Decorate<IWorker, MarkedDecorator>(), NoteWorkers);

        Assert.Equal("(work)", provider.GetRequiredService<IWorker>().Work());
        Assert.Equal(["decorator", "Work"], _journal.Entries);
    }

    [Fact]
    public void Keys_reach_the_constructor_and_no_bare_object_is_handed_out()
    {
        using var provider = Build(services => services
            .AddKeyedSingleton("name", "Ann")
            .AddKeyedTransient<IWorker, Keyed>(KeyedService.AnyKey)
            .AddKeyedTransient<IWorker, ClosedKeyed>("closed")
            .AddKeyedTransient<IWorker>("made", (_, key) => new Keyed(key, "Bo"))
            .AddKeyedSingleton<IWorker>("given", new Keyed("given", "Cy")));

        var workers = provider.GetKeyedServices<IWorker>(KeyedService.AnyKey).Append(provider.GetRequiredKeyedService<IWorker>("any"));

        Assert.Equal(["closed Ann", "made Bo", "given Cy", "any Ann"], workers.Select(worker => worker.Work()));
        Assert.Equal(4, _journal.Entries.Length);
    }

    [Fact]
    public void The_collection_is_not_changed_and_an_unmarked_class_gets_no_proxy()
    {
        var services = new ServiceCollection().AddSingleton(_journal).AddTransient<IWorker, Worker>().AddTransient<Keyed>();
        var before = services.ToList();

        using var provider = services.BuildInterceptedProvider();

        Assert.Equal(before, services);
        Assert.IsType<Worker>(provider.GetRequiredService<IWorker>());
    }

    [Fact]
    public void ValidateOnBuild_names_what_a_marked_class_lacks()
    {
        var error = Assert.Throws<AggregateException>(() => Build(services => services.AddTransient<Needy>()));

        Assert.Contains("System.Uri", error.Message);
        Assert.Contains("Needy", error.Message);
    }

    [Fact]
    public void ValidateScopes_refuses_a_marked_singleton_that_takes_a_scoped_service_and_no_other()
    {
        var error = Assert.Throws<AggregateException>(() => Build(services => services.AddScoped(_ => new Uri("urn:shop")).AddSingleton<Needy>()));
        using var provider = Build(services => services.AddSingleton(new Uri("urn:shop")).AddSingleton<Needy>());

        Assert.Contains("Cannot consume scoped service 'System.Uri'", error.Message);
        Assert.Equal(1, provider.GetRequiredService<Needy>().Run());
    }

    [Fact]
    public void An_interceptor_is_one_for_each_scope_is_disposed_after_its_service_and_is_no_service()
    {
        using var provider = Build(services => services.AddSingleton(new Uri("urn:shop")).AddTransient<Needy>());

        for (var i = 0; i < 2; i++)
        {
            using var scope = provider.CreateScope();
            scope.ServiceProvider.GetRequiredService<Needy>().Run();
            scope.ServiceProvider.GetRequiredService<Needy>().Run();
        }

        string[] ofOneScope = ["call 1", "call 2", "service disposed", "service disposed", "interceptor disposed"];
        Assert.Equal([.. ofOneScope, .. ofOneScope], _journal.Entries);
        Assert.Null(provider.GetService<Counts>());
    }

    [Fact]
    public void A_typed_HttpClient_is_intercepted()
    {
        using var provider = Build(services => services.AddHttpClient<IWorker, Client>(client => client.BaseAddress = new("http://127.0.0.1/")));

        Assert.Equal("127.0.0.1", provider.GetRequiredService<IWorker>().Work());
        Assert.Equal(["Work"], _journal.Entries);
    }

    [Fact]
    public void An_open_generic_is_intercepted_in_each_form_that_its_constraints_allow()
    {
        using var provider = Build(services => services
            .AddTransient(typeof(IStore<>), typeof(Store<>))
            .AddKeyedTransient(typeof(IStore<>), "key", typeof(Store<>)));

        Assert.Equal((0, 0L), (provider.GetRequiredService<IStore<int>>().Read(), provider.GetRequiredKeyedService<IStore<long>>("key").Read()));
        Assert.Empty(provider.GetServices<IStore<string>>());
        Assert.Equal(["Read", "Read"], _journal.Entries);
    }

    [Fact]
    public void A_rule_can_match_one_closed_form()
    {
        using var provider = Build(
            services => services.AddTransient(typeof(IStore<>), typeof(PlainStore<>)),
            options => options.ForClassesAssignableTo<IStore<int>>().Append(new NotedAttribute()));

        provider.GetRequiredService<IStore<int>>().Read();

        Assert.IsType<PlainStore<long>>(provider.GetRequiredService<IStore<long>>());
        Assert.Equal(["Read"], _journal.Entries);
    }

    [Fact]
    public void An_instance_is_guarded_before_any_other_instances_interceptor_is_constructed()
    {
        using var provider = Build(services => services.AddSingleton(new Front()).AddSingleton(new Back()));

        Assert.IsType<GuardRefusedException>(Assert.ThrowsAny<Exception>(provider.GetRequiredService<Front>().Run).GetBaseException());
    }

    [Fact]
    public void A_cycle_through_a_factory_is_a_problem_with_a_fix_for_this_container()
    {
        using var provider = Build(services => services.AddTransient(_ => new Front()).AddTransient(scope =>
        {
            scope.GetRequiredService<Front>();
            return new Back();
        }));

        var problem = TestContainer.ResolveProblem<Front>(new TestContainer(provider));

        Assert.Equal("INT007", problem.Id);
        Assert.Contains("get it from an IServiceProvider", problem.Fix);
    }

    [Theory]
    [InlineData("type")]
    [InlineData("factory")]
    [InlineData("factory that uses ActivatorUtilities")]
    public void A_service_whose_interceptor_cannot_be_constructed_is_disposed(string way)
    {
        using var provider = Build(
            services => services.AddSingleton(new Back()).Also(Ways[way]),
            options => options.ForClassesAssignableTo<Worker>().Append(new UseGuardAttribute<CallsBack>()));
        using var scope = provider.CreateScope();

        Assert.Throws<GuardRefusedException>(scope.ServiceProvider.GetRequiredService<IWorker>);
        Assert.Equal(["disposed"], _journal.Entries);
    }

    [Fact]
    public void A_struct_is_intercepted_through_its_interface()
    {
        using var provider = Build(
            services => services.AddTransient(typeof(IWorker), typeof(StructWorker)),
            options => options.ForClassesAssignableTo<StructWorker>().Append(new NotedAttribute()));

        Assert.Equal("struct", provider.GetRequiredService<IWorker>().Work());
        Assert.Equal(["Work"], _journal.Entries);
    }

    [Fact]
    public async Task Discovery_lists_each_registration_and_invokes_that_very_one()
    {
        using var provider = Build(services => services
            .AddKeyedSingleton("name", "Ann")
            .AddTransient<IWorker>(_ => new Keyed("first", "Bo"))
            .AddTransient<IWorker, Worker>()
            .AddTransient<IWorker, MarkedDecorator>(_ => new(new Keyed("last", "Cy")))
            .AddKeyedSingleton<IWorker, Keyed>("key"));

        var found = provider.GetRequiredService<IDiscoveryService>().Providers.Where(service => service.Type.IsAssignableTo(typeof(IWorker))).ToList();
        var answers = await Task.WhenAll(found.Select(service => service.Methods.Single(method => method.Name == "Work").InvokeAsync(provider)));

        Assert.Equal(
            ["IWorker Factory Transient", "Worker Type Transient", "MarkedDecorator Factory Transient", "Keyed Type Singleton"],
            found.Select(service => $"{service.Name} {service.ProvidedBy} {service.Lifetime}"));
        Assert.Equal(["first Bo", "work", "(last Cy)", "key Ann"], answers);
    }

    [Fact]
    public void Autofac_is_not_needed() => Assert.False(File.Exists(Path.Combine(AppContext.BaseDirectory, "Autofac.dll")));

    private static void NoteWorkers(InterceptionOptions options) => options.ForClassesAssignableTo<Worker>().Append(new NotedAttribute());

    private static void UseOnce(ServiceProvider provider)
    {
        using (provider)
        using (var scope = provider.CreateScope())
        {
            Assert.Contains("work", scope.ServiceProvider.GetRequiredService<IWorker>().Work());
        }
    }

    private ServiceProvider Build(Action<IServiceCollection> register, Action<InterceptionOptions>? configure = null) =>
        new ServiceCollection().AddSingleton(_journal).Also(register).BuildInterceptedProvider(configure, Validating);

    public class Worker(Journal journal) : IWorker, IDisposable
    {
        public virtual string Work() => "work";

        public virtual void Dispose()
        {
            journal.Add("disposed");
            GC.SuppressFinalize(this);
        }
    }

    public sealed class ClosedWorker(Journal journal) : Worker(journal);

    public sealed class PlainDecorator(IWorker inner) : IWorker
    {
        public string Work() => $"({inner.Work()})";
    }

    [Noted("decorator")]
    public sealed class MarkedDecorator(IWorker inner) : IWorker
    {
        public string Work() => $"({inner.Work()})";
    }

    [Noted]
    public class Keyed([ServiceKey] object key, [FromKeyedServices("name")] string name) : IWorker
    {
        public virtual string Work() => $"{key} {name}";
    }

    public sealed class ClosedKeyed([ServiceKey] object key, [FromKeyedServices("name")] string name) : Keyed(key, name);

    [InterceptWith<Counts>]
    public class Needy(Uri address, Journal journal) : IDisposable
    {
        public virtual int Run() => address is null ? 0 : 1;

        public void Dispose()
        {
            journal.Add("service disposed");
            GC.SuppressFinalize(this);
        }
    }

    [Noted]
    public sealed class Client(HttpClient http) : IWorker
    {
        public string Work() => http.BaseAddress.Host;
    }

    [Noted]
    public class Store<T> : IStore<T>
        where T : struct
    {
        public virtual T Read() => default;
    }

    public class PlainStore<T> : IStore<T>
    {
        public virtual T Read() => default;
    }

    public readonly struct StructWorker() : IWorker
    {
        public string Work() => "struct";
    }

    [UseGuard<CallsBack>]
    public class Front
    {
        public virtual void Run() => GC.KeepAlive(this);
    }

    [UseGuard<GuardTests.Deny>]
    public class Back
    {
        public virtual void Run() => GC.KeepAlive(this);
    }

    private sealed class CallsBack : IGuard
    {
        public CallsBack(Back back) => back.Run();

        public ValueTask<bool> CanActivateAsync(GuardContext context) => new(true);
    }

    private sealed class Counts(Journal journal) : IMethodInterceptor, IDisposable
    {
        private int _calls;

        public ValueTask<T> InterceptAsync<T>(Invocation<T> call)
        {
            journal.Add($"call {++_calls}");
            return call.ProceedAsync();
        }

        public void Dispose() => journal.Add("interceptor disposed");
    }
}

internal static class Fluent
{
    public static IServiceCollection Also(this IServiceCollection services, Action<IServiceCollection> register)
    {
        register(services);
        return services;
    }
}
