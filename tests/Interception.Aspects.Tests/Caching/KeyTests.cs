using System.Text;
using CsCheck;
using Interception.Caching;

namespace Interception.Aspects.Tests.Caching;

public abstract class KeyTests(ContainerKind kind) : WithCache(kind)
{
    [Fact]
    public async Task Arguments_that_differ_in_any_way_have_their_own_entries()
    {
        await using var app = Host<Counter>();
        var counter = app.Get<Counter>();
        var noon = new DateTime(2026, 1, 1, 12, 0, 0, DateTimeKind.Unspecified);

        void Differ<T>(params T[] values)
        {
            var first = values.Select(counter.Of).ToArray();
            Assert.Distinct(first);
            Assert.Equal(first, values.Select(counter.Of));
        }

        Differ((1, 2), (10, 20), (2, 1));
        Differ<string?>(null, "null", "", "a", "A", "\uD800", "\uD801", "\uFFFD");
        Differ(("a,b", "c"), ("a", "b,c"), ("ab", ""), ("", "ab"));
        Differ<int?>(null, 0);
        Differ(1.0m, 1.00m, 1m);
        Differ(0.0, -0.0, 0.1 + 0.2, 0.3);
        Differ(noon, DateTime.SpecifyKind(noon, DateTimeKind.Utc), DateTime.SpecifyKind(noon, DateTimeKind.Local), noon.AddTicks(1));
        Differ(new DateTimeOffset(noon, TimeSpan.Zero), new DateTimeOffset(noon.AddHours(1), TimeSpan.FromHours(1)));
        Differ<int[][]?>(null, [], [[]], [[1], [2]], [[1, 2]], [[1, 2], []]);
        Differ<IEnumerable<int>>(new List<int> { 1, 2 }, new List<int> { 2, 1 }, new[] { 1, 2 }, new HashSet<int> { 1, 2 });
        Differ(new HashSet<string>(["a"]), new HashSet<string>(["a"], StringComparer.OrdinalIgnoreCase));
        Differ<object[]>([1], [1L], ["1"], [DayOfWeek.Monday], [true]);
        Differ(new Filter("a"), new Filter("b"), new StrictFilter("a"));
        Differ(new Hidden(1), new Hidden(2));
        Assert.Empty(Warnings(app));
    }

    [Fact]
    public async Task Two_calls_share_an_entry_exactly_when_their_arguments_are_equal()
    {
        await using var app = Host<Counter>();
        var counter = app.Get<Counter>();
        var texts = Gen.String[Gen.Char["a,\0\uD800"], 0, 2].Null();
        var arguments = Gen.Select(texts, texts.List[0, 2], Gen.Int[0, 1].Array[0, 2].Array[0, 2], Gen.Int[0, 1].Nullable());
        var random = PCG.Parse("0000000000aa");
        var entryByText = new Dictionary<string, int>();
        static string Show(string? text) => text is null ? "null" : $"'{string.Join(' ', text.Select(letter => (int)letter))}'";

        for (var i = 0; i < 2000; i++)
        {
            var (name, names, rows, count) = arguments.Generate(random, null, out _);
            var text = $"{Show(name)}|{string.Join(',', names.Select(Show))}|{string.Concat(rows.Select(row => $"[{string.Concat(row)}]"))}|{count}";
            entryByText.TryAdd(text, entryByText.Count + 1);

            Assert.Equal(entryByText[text], counter.Of((name, names, rows.Select(row => row.ToList()).ToArray(), count)));
        }

        Assert.InRange(entryByText.Count, 100, 1999);
    }

    [Fact]
    public async Task Methods_overloads_and_type_arguments_have_their_own_entries()
    {
        await using var app = Host<Counter>();
        var counter = app.Get<Counter>();
        int[] CallAll() =>
        [
            counter.Find(1), counter.Find(1u), counter.Find<int>(1), counter.Other(1), counter.For<Filter>(), counter.For<Elsewhere.Filter>(),
            counter.For<List<Filter>>(), counter.For<List<Elsewhere.Filter>>(),
        ];

        Assert.Equal([1, 2, 3, 4, 5, 6, 7, 8], CallAll());
        Assert.Equal([1, 2, 3, 4, 5, 6, 7, 8], CallAll());
    }

    [Fact]
    public async Task Subclasses_and_closed_forms_of_a_class_have_their_own_entries()
    {
        await using var app = Host(services => services.AddSingleton(typeof(Named<>)).AddSingleton<Subclass>());

        Assert.Equal("Int32", app.Get<Named<int>>().Name(1, "Int32"));
        Assert.Equal("Int64", app.Get<Named<long>>().Name(1, "Int64"));
        Assert.Equal("Subclass", app.Get<Subclass>().Name(1, "Subclass"));
        Assert.Equal("Int32", app.Get<Named<int>>().Name(1, "ran"));
        Assert.Equal(("of T", "of int"), app.Get<Named<int>>().Both(1));
    }

    [Fact]
    public async Task Registrations_of_one_class_have_their_own_entries()
    {
        await using var app = Host(services => services.AddKeyedSingleton<Prices>("eu").AddKeyedSingleton<Prices>("us"));
        Prices[] all = [app.Services.GetRequiredKeyedService<Prices>("eu"), app.Services.GetRequiredKeyedService<Prices>("us")];

        Assert.Equal([0, 1], all.Select((prices, index) => prices.Run(1, () => index)));
        Assert.Equal([0, 1], all.Select(prices => prices.Run(1, () => -1)));
    }

    [Fact]
    public async Task Objects_of_two_factories_have_their_own_entries()
    {
        await using var app = Host(services => services.AddSingleton<IRegion>(_ => new Region("eu")).AddSingleton<IRegion>(_ => new Region("us")));

        Assert.Equal(["eu 1", "us 1"], app.Get<IEnumerable<IRegion>>().Select(region => region.Name()));
        Assert.Equal(["eu 1", "us 1"], app.Get<IEnumerable<IRegion>>().Select(region => region.Name()));
    }

    [Fact]
    public async Task Cancellation_token_is_not_in_the_key()
    {
        await using var app = Host<Prices>();
        using var source = new CancellationTokenSource();
        await app.Get<Prices>().RunAsync(1, () => Task.FromResult(10));

        Assert.Equal(10, await app.Get<Prices>().RunAsync(1, () => Task.FromResult(20), source.Token));
    }

    [Fact]
    public async Task Long_argument_is_cached_and_cannot_be_read_in_the_distributed_cache()
    {
        var distributed = new FakeDistributedCache();
        await using var app = Host<Counter>(distributed);
        var password = string.Concat(Enumerable.Repeat("hunter2\n", 1000));

        Assert.Equal((1, 1), (app.Get<Counter>().Tagged(password), app.Get<Counter>().Tagged(password)));
        Assert.Equal(2, distributed.Items.Count);
        Assert.All(distributed.Items, item => Assert.DoesNotContain("hunter2", item.Key + Encoding.UTF8.GetString(item.Value), StringComparison.Ordinal));
    }

    [Fact]
    public async Task Lazy_sequence_is_not_read_and_the_call_is_not_cached()
    {
        await using var app = Host<Counter>();
        var lazy = Enumerable.Range(0, 1).Select<int, int>(_ => throw new InvalidOperationException());

        Assert.Equal((1, 2), (app.Get<Counter>().Of(lazy), app.Get<Counter>().Of(lazy)));
        Assert.Contains("the argument 'value' has no faithful key", Assert.Single(Warnings(app)), StringComparison.Ordinal);
    }

    [Fact]
    public async Task Type_argument_with_no_faithful_key_is_logged_once_and_not_cached()
    {
        await using var app = Host<Counter>();

        Assert.Equal((1, 2), (app.Get<Counter>().Of(Stream.Null), app.Get<Counter>().Of(Stream.Null)));
        Assert.Contains("Stream is disposable", Assert.Single(Warnings(app)), StringComparison.Ordinal);
    }

    public interface IRegion
    {
        string Name();
    }

    public sealed class Region(string name) : IRegion
    {
        private int _runs;

        [Cache]
        public string Name() => $"{name} {++_runs}";
    }

    public record Filter(string Name);

    public sealed record StrictFilter(string Name) : Filter(Name);

    public sealed class Hidden(int secret)
    {
        public int Reveal() => secret;
    }

    public static class Elsewhere
    {
        public sealed record Filter(string Name);
    }

    [Cache]
    public class Counter
    {
        private int _runs;

        public int Of<T>(T value) => ++_runs;

        public int For<T>() => ++_runs;

        public int Find(int id) => ++_runs;

        public int Find(uint id) => ++_runs;

        public int Find<T>(T id) => ++_runs;

        public int Other(in int id) => ++_runs;

        [Cache(Tags = ["user:{password}"])]
        public int Tagged(string password) => ++_runs;
    }

    public class Named<T>
    {
        [Cache]
        public string Name(int id, [NotInKey] string ifRun) => ifRun;

        [Cache]
        public string Find(T id) => "of T";

        [Cache]
        public string Find(int id) => "of int";

        public (string, string) Both(T id) => (Find(id), Find(1));
    }

    public class Subclass : Named<int>;

    public sealed class OnAutofac() : KeyTests(ContainerKind.Autofac);

    public sealed class OnMicrosoft() : KeyTests(ContainerKind.Microsoft);
}
