using System.Globalization;
using Interception.Caching;

namespace Interception.Aspects.Tests.Caching;

public abstract class EvictTests(ContainerKind kind) : WithCache(kind)
{
    [Fact]
    public async Task Eviction_drops_the_entries_with_that_tag_and_no_others()
    {
        await using var app = Host<Prices>();
        var prices = app.Get<Prices>();
        await prices.GetAsync(1, 10);
        await prices.GetAsync(2, 10);

        await prices.ChangeAsync(1);
        Assert.Equal((20, 10, 20), (await prices.GetAsync(1, 20), await prices.GetAsync(2, 20), await prices.GetAsync(1, 25)));

        prices.ChangeAll();
        Assert.Equal((30, 30), (await prices.GetAsync(1, 30), await prices.GetAsync(2, 30)));
    }

    [Fact]
    public async Task Eviction_comes_after_the_method_also_if_that_fails()
    {
        await using var app = Host<Prices>();
        var prices = app.Get<Prices>();

        await Assert.ThrowsAsync<IOException>(() => prices.ChangeAsync(1, async () =>
        {
            await prices.GetAsync(1, 10);
            throw new IOException();
        }));

        Assert.Equal(20, await prices.GetAsync(1, 20));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Eviction_during_a_fill_is_not_lost(bool isDistributed)
    {
        await using var app = Host<Prices>(isDistributed ? new FakeDistributedCache() : null);
        var prices = app.Get<Prices>();
        var gate = new Gate();
        var filler = prices.RunAsync(1, () => gate.ThenAsync(10));
        await gate.Reached;

        await prices.ChangeAsync(1);
        gate.Open();

        Assert.Equal((10, 20), (await filler, await prices.RunAsync(1, () => Task.FromResult(20))));
    }

    [Fact]
    public async Task Call_after_an_eviction_does_not_join_a_fill_from_before_it()
    {
        await using var app = Host<Prices>();
        var prices = app.Get<Prices>();
        var gate = new Gate();
        var filler = prices.RunAsync(1, () => gate.ThenAsync(10));
        await prices.ChangeAsync(1);

        var later = prices.RunAsync(1, () => Task.FromResult(20));
        gate.Open();

        Assert.Equal((10, 20), (await filler, await later));
    }

    [Fact]
    public async Task Writer_always_reads_its_own_write_among_other_readers()
    {
        await using var app = Host<Prices>(new FakeDistributedCache());
        var prices = app.Get<Prices>();
        var (stored, isDone) = (0, false);
        async Task<int> ReadSlowlyAsync()
        {
            var value = Volatile.Read(ref stored);
            await Task.Yield();
            return value;
        }

        var readers = Enumerable.Range(0, 3).Select(_ => Task.Run(async () =>
        {
            while (!Volatile.Read(ref isDone))
            {
                await prices.RunAsync(1, ReadSlowlyAsync);
                await Task.Yield();
            }
        })).ToList();
        var read = new List<int>();
        for (var i = 0; i < 200; i++)
        {
            await prices.ChangeAsync(1, () => Task.FromResult(Interlocked.Increment(ref stored)));
            read.Add(await prices.RunAsync(1, ReadSlowlyAsync));
        }

        Volatile.Write(ref isDone, true);
        await Task.WhenAll(readers);
        Assert.Equal(Enumerable.Range(1, 200), read);
    }

    [Fact]
    public async Task Tag_is_made_before_and_after_the_method_changes_its_argument()
    {
        await using var app = Host<Shelf>();
        var shelf = app.Get<Shelf>();
        int[] ReadAll(int ifRun) => [shelf.Read(1, ifRun), shelf.Read(2, ifRun), shelf.Read(3, ifRun)];
        ReadAll(10);

        shelf.Move(new() { Place = new(1) }, to: 2);

        Assert.Equal([20, 20, 10], ReadAll(20));
    }

    [Fact]
    public async Task Equal_values_give_one_tag_whatever_their_type_or_the_culture()
    {
        await using var app = Host<Shelf>();
        var shelf = app.Get<Shelf>();
        var noon = new DateTime(2026, 1, 1, 12, 0, 0, DateTimeKind.Utc);

        void Match<TRead, TWritten>(TRead read, TWritten written)
        {
            CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
            shelf.Read(read, 10);
            CultureInfo.CurrentCulture = new("") { NumberFormat = { NumberDecimalSeparator = "," } };
            shelf.Touch(written);
            Assert.Equal(20, shelf.Read(read, 20));
        }

        Match(7, 7L);
        Match("8", 8);
        Match(1.50m, 1.5);
        Match(noon, new DateTimeOffset(noon).ToOffset(TimeSpan.FromHours(2)));
        Match<string?, int?>(null, null);
    }

    [Fact]
    public async Task Each_use_of_the_marker_and_each_of_its_tags_evicts_when_a_stream_has_ended()
    {
        await using var app = Host<Shelf>();
        var shelf = app.Get<Shelf>();
        int[] ReadAll(int ifRun) => [shelf.Read(1, ifRun), shelf.Read(2, ifRun), shelf.Read("{3}", ifRun)];

        var whileStreaming = shelf.Import().Select(_ => ReadAll(10)).ToList();

        Assert.NotEmpty(whileStreaming);
        Assert.All(whileStreaming, read => Assert.Equal([10, 10, 10], read));
        Assert.Equal([20, 20, 20], ReadAll(20));
    }

    [Fact]
    public async Task Tag_that_cannot_be_made_is_logged_and_does_not_fail_the_call()
    {
        await using var app = Host<Shelf>();

        app.Get<Shelf>().Break(new());

        Assert.Equal("Shelf.Break could not evict the tag place:{item.Broken}", Assert.Single(Warnings(app)));
    }

    public sealed record Place(int Id);

    public sealed class Item
    {
        public Place? Place { get; set; }

        public int Broken => throw new InvalidOperationException();
    }

    public class Shelf
    {
        [Cache(Tags = ["place:{id}"])]
        public int Read<T>(T id, [NotInKey] int ifRun) => ifRun;

        [Evict("place:{id}")]
        public void Touch<T>(T id)
        {
        }

        [Evict("place:{item.Place.Id}")]
        public void Move(Item item, int to) => item.Place = new(to);

        [Evict("place:{item.Broken}")]
        public void Break(Item item)
        {
        }

        [Evict("place:1", "place:2"), Evict("place:{{3}}")]
        public IEnumerable<int> Import()
        {
            yield return 1;
        }
    }

    public sealed class OnAutofac() : EvictTests(ContainerKind.Autofac);

    public sealed class OnMicrosoft() : EvictTests(ContainerKind.Microsoft);
}
