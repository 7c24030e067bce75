using System.Runtime.CompilerServices;
using Interception.Caching;
using Microsoft.Extensions.Caching.Memory;

namespace Interception.Aspects.Tests.Caching;

public abstract class TagTests(ContainerKind kind) : WithCache(kind)
{
    [Fact]
    public async Task List_evicts_one_tag_for_each_item()
    {
        await using var app = Host<Items>();
        var items = app.Get<Items>();
        int[] ReadAll(int ifRun) => [items.Read(1, ifRun), items.Read(2, ifRun), items.Read(3, ifRun)];
        ReadAll(10);

        items.Touch([1, 3]);
        Assert.Equal([20, 10, 20], ReadAll(20));

        items.Ship(new([new(2), new(3)]));
        Assert.Equal([20, 30, 30], ReadAll(30));

        items.Touch([]);
        items.Touch(null);
        Assert.Equal([20, 30, 30], ReadAll(40));
        Assert.Empty(app.Logs);
    }

    [Fact]
    public async Task Entry_for_a_list_is_dropped_by_the_tag_of_any_item()
    {
        await using var app = Host<Items>();
        var items = app.Get<Items>();
        items.ReadMany([1, 2], 10);

        items.Touch([3]);
        Assert.Equal(10, items.ReadMany([1, 2], 20));

        items.Touch([2]);
        Assert.Equal(30, items.ReadMany([1, 2], 30));
    }

    [Fact]
    public async Task Sequence_that_can_be_read_only_once_reaches_both_the_method_and_the_tags()
    {
        await using var app = Host<Items>();
        var items = app.Get<Items>();
        items.Read(2, 10);

        Assert.Equal(3, items.Sum(Once(1, 2)));
        Assert.Equal(20, items.Read(2, 20));
    }

    [Fact]
    public async Task Lazy_sequence_in_a_property_is_left_to_the_method_and_logged()
    {
        await using var app = Host<Items>();

        Assert.Equal(3, app.Get<Items>().SumOf(new(Once(1, 2))));
        Assert.Equal("Items.SumOf could not evict the tag item:{batch.Ids}", Assert.Single(Warnings(app)));
    }

    [Fact]
    public async Task Outer_method_is_told_once_which_tag_of_an_inner_one_it_lacks_also_on_a_hit_there()
    {
        await using var app = Host<Items>();
        var items = app.Get<Items>();
        items.Read(1, 10);
        items.SameTag(1);
        items.Ignoring(1);
        Assert.Empty(Warnings(app));

        items.OtherTag(1);
        Assert.StartsWith("Items.OtherTag is cached and calls Items.Read, but lacks its tag item:{id}", Assert.Single(Warnings(app)), StringComparison.Ordinal);

        items.OtherTag(2);
        Assert.Single(Warnings(app));
    }

    [Fact]
    public async Task Star_in_an_evicted_tag_is_told_to_be_no_wildcard()
    {
        await using var app = Host<Starred>();

        var warning = Assert.Single(app.Logs).Message;
        Assert.Contains("* is no wildcard", warning, StringComparison.Ordinal);
        Assert.Contains("a second tag", warning, StringComparison.Ordinal);
    }

    [Fact]
    public async Task Tag_of_an_argument_with_a_pipe_is_told_to_see_it_before_the_pipe()
    {
        await using var app = Host<PipedLate>();

        Assert.Equal(2, app.Logs.Length);
        Assert.All(app.Logs, entry => Assert.Contains("sees 'name' before its pipes", entry.Message, StringComparison.Ordinal));
    }

    [Fact]
    public async Task Pipe_that_is_ordered_before_the_cache_gives_all_spellings_one_tag()
    {
        await using var app = Host<PipedFirst>();
        app.Get<PipedFirst>().Read("Kim", 10);

        app.Get<PipedFirst>().Save("KIM");

        Assert.Equal(20, app.Get<PipedFirst>().Read("Kim", 20));
        Assert.Empty(app.Logs);
    }

    [Fact]
    public async Task Tags_are_kept_within_the_size_limit_of_the_memory_cache()
    {
        await using var app = Host<Items>(more: services => services.Configure<MemoryCacheOptions>(options => options.SizeLimit = 10_000));
        var items = app.Get<Items>();
        Assert.Equal((10, 10), (items.Read(1, 10), items.Read(1, 20)));

        var tags = Enumerable.Range(0, 2000).Select(id => TagOfOneCall(items, id)).ToList();
        GC.Collect();

        Assert.InRange(tags.Count(tag => tag.IsAlive), 0, 200);
    }

    [Fact]
    public async Task Entry_outlasts_the_time_for_which_a_shorter_lived_one_has_kept_their_tag()
    {
        await using var app = Host<Items>();
        app.Get<Items>().Read(1, 10);
        app.Get<Items>().ReadForADay(1, 10);

        Clock.Advance(TimeSpan.FromHours(23));

        Assert.Equal((20, 10), (app.Get<Items>().Read(1, 20), app.Get<Items>().ReadForADay(1, 20)));
    }

    // A tag that is nothing but an argument is that very string, so the reference shows whether the cache still holds the tag.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static WeakReference TagOfOneCall(Items items, int id)
    {
        var tag = $"tag {id}";
        items.ByName(tag);
        return new(tag);
    }

    private static IEnumerable<int> Once(params int[] ids)
    {
        var left = new Queue<int>(ids);
        return Enumerable.Range(0, int.MaxValue).TakeWhile(_ => left.Count > 0).Select(_ => left.Dequeue());
    }

    public sealed record Line(int Id);

    public sealed record Order(Line[] Lines);

    public sealed record Batch(IEnumerable<int> Ids);

    public sealed class Lower : IPipe<string>
    {
        public ValueTask<string> TransformAsync(string value, PipeContext context) => new(value.ToLowerInvariant());
    }

    public class Items
    {
        [Cache(Tags = ["item:{id}"])]
        public int Read(int id, [NotInKey] int ifRun) => ifRun;

        [Cache(Seconds = 24 * 60 * 60, Tags = ["item:{id}"])]
        public int ReadForADay(int id, [NotInKey] int ifRun) => ifRun;

        [Cache(Tags = ["item:{ids}"])]
        public int ReadMany(IReadOnlyList<int> ids, [NotInKey] int ifRun) => ifRun;

        [Cache(Tags = ["{name}"])]
        public int ByName(string name) => 0;

        [Cache(Tags = ["item:{number}"])]
        public int SameTag(int number) => Read(number, 0);

        [Cache(Tags = ["page:{id}"])]
        public int OtherTag(int id) => Read(id, 0);

        [Cache(IgnoreInnerTags = true)]
        public int Ignoring(int id) => Read(id, 0);

        [Evict("item:{ids}")]
        public void Touch(List<long>? ids)
        {
        }

        [Evict("item:{order.Lines.Id}")]
        public void Ship(Order order)
        {
        }

        [Evict("item:{ids}")]
        public int Sum(IEnumerable<int> ids) => ids.Sum();

        [Evict("item:{batch.Ids}")]
        public int SumOf(Batch batch) => batch.Ids.Sum();
    }

    public class Starred
    {
        [Evict("product:*")]
        public int Clear() => 0;
    }

    public class PipedLate
    {
        [Cache(Tags = ["user:{name}"])]
        public int Read([Pipe<Lower>] string name, [Pipe<Lower>] string inNoTag) => 0;

        [Evict("user:{name}")]
        public int Save([Pipe<Lower>] string name) => 0;
    }

    public class PipedFirst
    {
        [Cache(Tags = ["user:{name}"])]
        public int Read([Pipe<Lower>(Order = MarkerOrder.Cache - 1)] string name, [NotInKey] int ifRun) => ifRun;

        [Evict("user:{name}")]
        public int Save([Pipe<Lower>(Order = MarkerOrder.Cache - 1)] string name) => 0;
    }

    public sealed class OnAutofac() : TagTests(ContainerKind.Autofac);

    public sealed class OnMicrosoft() : TagTests(ContainerKind.Microsoft);
}
