using Interception.Caching;

namespace Interception.Aspects.Tests.Caching;

public abstract class CachedOutcomeTests(ContainerKind kind) : WithCache(kind)
{
    [Fact]
    public async Task Declared_failure_is_not_stored_and_a_success_is()
    {
        await using var app = Build(services => services.AddSingleton<Lookups>().AddHybridCache(), options => options.Results.UseConventions());
        var lookups = app.Get<Lookups>();

        Assert.Equal([1, 2, 2], [lookups.Find(new(false, 1)).Value, lookups.Find(new(true, 2)).Value, lookups.Find(new(true, 3)).Value]);
        Assert.Empty(app.Logs);
    }

    [Fact]
    public async Task Undeclared_failure_is_stored_and_start_up_warns()
    {
        await using var app = Host<Lookups>();

        Assert.Equal((1, 1), (app.Get<Lookups>().Find(new(false, 1)).Value, app.Get<Lookups>().Find(new(true, 2)).Value));
        Assert.Contains("INT034", Assert.Single(app.Logs).Message, StringComparison.Ordinal);
    }

    [Fact]
    public async Task Error_that_an_inner_marker_has_turned_into_a_value_is_neither_stored_nor_shared()
    {
        await using var app = Host<Rates>();
        var failing = new TaskCompletionSource<int>();
        var filler = app.Get<Rates>().CaughtAsync(() => failing.Task);
        var waiter = app.Get<Rates>().CaughtAsync(() => Task.FromResult(20));

        failing.SetException(new IOException());

        Assert.Equal((0, 20), (await filler, await waiter));
        Assert.Equal(30, await app.Get<Rates>().CaughtAsync(() => Task.FromResult(30)));
        Assert.Equal(30, await app.Get<Rates>().CaughtAsync(() => Task.FromResult(40)));
    }

    [Fact]
    public async Task Fallback_of_an_inner_marker_is_not_stored()
    {
        await using var app = Host<Rates>();

        Assert.Equal([0, 10, 10], [app.Get<Rates>().Broken(-1), app.Get<Rates>().Broken(10), app.Get<Rates>().Broken(20)]);
    }

    public sealed record LookupResult(bool IsSuccess, int Value);

    /// <summary>Answers with the default, and does not run the method, if its argument is negative.</summary>
    [AttributeUsage(AttributeTargets.Method)]
    public sealed class BreakerAttribute : AspectAttribute
    {
        public override ValueTask<T> InterceptAsync<T>(Invocation<T> call)
        {
            if (call.Arguments.Get<int>(0) >= 0)
            {
                return call.ProceedAsync();
            }

            call.MarkAsFallback();
            return default;
        }
    }

    public class Lookups
    {
        [Cache]
        public LookupResult Find([NotInKey] LookupResult ifRun) => ifRun;
    }

    public class Rates
    {
        [Cache, CatchError(Order = 0)]
        public Task<int> CaughtAsync([NotInKey] Func<Task<int>> body) => body();

        [Cache, Breaker]
        public int Broken([NotInKey] int ifRun) => ifRun;
    }

    public sealed class OnAutofac() : CachedOutcomeTests(ContainerKind.Autofac);

    public sealed class OnMicrosoft() : CachedOutcomeTests(ContainerKind.Microsoft);
}
