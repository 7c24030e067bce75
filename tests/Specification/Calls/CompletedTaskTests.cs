using System.Globalization;

namespace Interception.Tests;

public class CompletedTaskTests
{
    [Fact]
    public void A_result_that_no_interceptor_changes_comes_back_in_the_methods_own_task()
    {
        var prices = Scripted.Resolve<Prices>(new PassAttribute(), new PassAttribute());

        Assert.Same(Prices.Price, prices.PriceAsync());
        Assert.Same(Prices.Name, prices.NameAsync());
    }

    [Fact]
    public void An_interceptor_that_does_not_await_hands_on_any_task_as_it_is() => Assert.Same(Prices.Pair, Scripted.Resolve<Prices>(new NotedAttribute()).PairAsync());

    [Fact]
    public async Task An_equal_result_is_not_taken_for_the_same()
    {
        var name = new string("tea".AsSpan());

        Assert.Equal("1.00", (await Scripted.Resolve<Prices>(Replacing(1.00m)).PriceAsync()).ToString(CultureInfo.InvariantCulture));
        Assert.Same(name, await Scripted.Resolve<Prices>(Replacing(name)).NameAsync());
        Assert.Same(name, (await Scripted.Resolve<Prices>(Replacing((name, 1))).PairAsync()).Name);
    }

    [Fact]
    public async Task An_error_that_is_swallowed_does_not_come_back_with_the_methods_task()
    {
        var swallow = new AroundAttribute(call => call.ProceedAsync().ContinueWith(_ => (object?)0, default, TaskContinuationOptions.ExecuteSynchronously, TaskScheduler.Default));

        Assert.Equal(0, await Scripted.Resolve<Prices>(swallow).FailAsync());
    }

    [Fact]
    public async Task A_generic_method_that_turns_out_to_return_a_task_keeps_its_arguments()
    {
        object?[] seen = [];
        var prices = Scripted.Resolve<Prices>(new AroundAttribute(async call =>
        {
            await call.ProceedAsync();
            seen = [.. call.Arguments];
            return await call.ProceedAsync();
        }));

        Assert.Equal("tea", await prices.First(Prices.Name, "note"));
        Assert.Equal([Prices.Name, "note"], seen);
    }

    private static AroundAttribute Replacing(object result) => new(async call =>
    {
        await call.ProceedAsync();
        return result;
    });

    public class Prices
    {
        public static readonly Task<decimal> Price = Task.FromResult(1.0m);
        public static readonly Task<string> Name = Task.FromResult("tea");
        public static readonly Task<(string Name, int Count)> Pair = Task.FromResult(("tea", 1));

        public virtual Task<decimal> PriceAsync() => Price;
        public virtual Task<string> NameAsync() => Name;
        public virtual Task<(string Name, int Count)> PairAsync() => Pair;
        public virtual Task<int> FailAsync() => Task.FromException<int>(new InvalidOperationException());
        public virtual T First<T>(T value, string note) => value;
    }

    [AttributeUsage(AttributeTargets.Class, AllowMultiple = true)]
    private sealed class PassAttribute : AspectAttribute
    {
        public override async ValueTask<T> InterceptAsync<T>(Invocation<T> call) => await call.ProceedAsync();
    }
}
