using System.Collections.Concurrent;
using System.Diagnostics.Metrics;
using ErrorOr;
using Interception.Authorization;
using Microsoft.Extensions.Logging;
using static Interception.Aspects.Tests.Guards.Callers;

namespace Interception.Aspects.Tests.Guards;

public abstract class RefusalObserverTests(ContainerKind kind) : OnContainer(kind)
{
    public sealed class OnAutofac() : RefusalObserverTests(ContainerKind.Autofac);

    public sealed class OnMicrosoft() : RefusalObserverTests(ContainerKind.Microsoft);

    // begin-snippet: guards-observer
    public sealed class AuditTrail(Journal journal) : IRefusalObserver
    {
        public async ValueTask OnRefusedAsync(GuardRefusedException refusal, GuardContext context)
        {
            var caller = await CurrentCaller.GetAsync(context.Services);
            journal.Add($"{caller.Identity?.Name ?? "Nobody"} may not call {context.Method.Name}");
        }
    }
    // end-snippet

    public sealed class Broken : IRefusalObserver
    {
        public async ValueTask OnRefusedAsync(GuardRefusedException refusal, GuardContext context)
        {
            await Task.Yield();
            throw new IOException("The disk is full.");
        }
    }

    public sealed class Unbuildable : IRefusalObserver
    {
        public Unbuildable() => throw new IOException("The disk is gone.");

        public ValueTask OnRefusedAsync(GuardRefusedException refusal, GuardContext context) => default;
    }

    public sealed class RefusedItself(Safe safe) : IRefusalObserver
    {
        public ValueTask OnRefusedAsync(GuardRefusedException refusal, GuardContext context)
        {
            safe.Open();
            return default;
        }
    }

    [RequireAuthorization("CanPurge")]
    public sealed class Safe(Journal journal)
    {
        public void Open() => journal.Add("opened");

        public Task<ErrorOr<int>> CountAsync() => Task.FromResult<ErrorOr<int>>(1);
    }

    [RequireAuthorization("Anyone"), CatchError]
    public sealed class Outer(Safe safe)
    {
        public void Run() => safe.Open();
    }

    public sealed class Counted
    {
        [RequireAuthorization("CanPurge")]
        public int Run() => 1;
    }

    [Fact]
    public async Task A_refusal_is_logged_and_observed_once_however_many_marked_methods_it_crosses()
    {
        var log = new LogRecorder { Level = LogLevel.Debug };
        await using var app = Build(services => Add(services).AddTransient<Outer>().AddSingleton<ILoggerFactory>(log));

        Assert.Equal([403, 200], StatusesOf(app.Get<Outer>().Run, User(), User("purger")));

        Assert.Equal(["ann may not call Open", "opened"], app.Notes);
        var entry = Assert.Single(log.Entries, entry => entry.Fields.ContainsKey("Refusal"));
        Assert.Equal(("Interception.Guards", LogLevel.Debug), (entry.Category, entry.Level));
        Assert.EndsWith("RefusalObserverTests.Safe.Open().", entry.Message);
    }

    [Fact]
    public async Task A_refusal_that_comes_back_as_a_result_is_observed_too()
    {
        await using var app = Build(
            services => Add(services),
            options => options.Results.Add<IErrorOr>(result => result.IsError, fromRejection: _ => Error.Forbidden()));

        Assert.True((await app.Get<Safe>().CountAsync()).IsError);
        Assert.Equal(["Nobody may not call CountAsync"], app.Notes);
    }

    [Theory]
    [InlineData(typeof(Broken))]
    [InlineData(typeof(RefusedItself))]
    public async Task An_observer_that_fails_is_logged_and_neither_undoes_the_refusal_nor_stops_the_next(Type observer)
    {
        await using var app = Build(services => Add(services.AddTransient(typeof(IRefusalObserver), observer)));

        Assert.Equal(401, StatusOf(app.Get<Safe>().Open));

        Assert.Equal(["Nobody may not call Open"], app.Notes);
        Assert.Contains(observer.Name, Assert.Single(app.Logs, entry => entry.Level == LogLevel.Error).Message);
    }

    [Fact]
    public async Task An_observer_that_cannot_be_constructed_does_not_undo_the_refusal()
    {
        await using var app = Build(services => Add(services).AddTransient<IRefusalObserver, Unbuildable>());

        Assert.Equal(401, StatusOf(app.Get<Safe>().Open));
        Assert.IsType<IOException>(
            Assert.Single(app.Logs, entry => entry.Level == LogLevel.Error).Exception.GetBaseException());
    }

    [Fact]
    public void Proxy_Create_takes_an_observer_among_its_arguments()
    {
        using var policies = new ServiceCollection().AddPolicies().BuildServiceProvider();
        var journal = new Journal();

        Assert.Equal(401, StatusOf(Proxy.Create<Safe>(journal, policies, new AuditTrail(journal)).Open));
        Assert.Equal(["Nobody may not call Open"], journal.Entries);
    }

    [Fact]
    public async Task Each_refusal_is_counted_on_the_librarys_meter()
    {
        await using var app = Build(services => services.AddPolicies().AddTransient<Counted>());
        var isThisTest = new AsyncLocal<bool> { Value = true };
        var counts = new ConcurrentQueue<string>();
        using var listener = new MeterListener();
        listener.InstrumentPublished = (instrument, _) =>
        {
            if (instrument is { Meter.Name: TraceAttribute.SourceName, Name: "interception.guard.refusals" })
            {
                listener.EnableMeasurementEvents(instrument);
            }
        };
        listener.SetMeasurementEventCallback<long>((_, count, tags, _) =>
        {
            if (isThisTest.Value)
            {
                counts.Enqueue($"{count} {string.Join(' ', tags.ToArray().Select(tag => $"{tag.Key}={tag.Value}"))}");
            }
        });
        listener.Start();

        Assert.Equal([401, 403, 200], StatusesOf(() => app.Get<Counted>().Run(), Anonymous, User(), User("purger")));

        const string Call = "1 code.function.name=Interception.Aspects.Tests.Guards.RefusalObserverTests.Counted.Run "
            + "interception.guard=Interception.Authorization.AuthorizationGuard";
        Assert.Equal([$"{Call} interception.refusal=unauthenticated", $"{Call} interception.refusal=forbidden"], counts);
    }

    private static IServiceCollection Add(IServiceCollection services) =>
        services.AddPolicies().AddTransient<Safe>().AddTransient<IRefusalObserver, AuditTrail>();
}
