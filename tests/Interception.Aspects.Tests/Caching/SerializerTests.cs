using System.Collections.Frozen;
using System.Net;
using System.Text.Json;
using Google.Protobuf.WellKnownTypes;
using Interception.Caching;
using Microsoft.Extensions.Caching.Hybrid;

namespace Interception.Aspects.Tests.Caching;

public abstract class SerializerTests(ContainerKind kind) : WithCache(kind)
{
    private readonly FakeDistributedCache _distributed = new();

    [Theory]
    [InlineData("Message", "Api")]
    [InlineData("Member", "JsonElement")]
    [InlineData("Argument", "IPAddress")]
    [InlineData("Frozen", "FrozenDictionary<String, Int32>")]
    public void Problem_gives_the_line_to_add_for_the_type_that_still_lacks_a_serializer(string method, string type)
    {
        var problems = Problems(services => services.AddSingleton<Needy>().AddHybridCache().AddSerializer(new ProtobufSerializer<Duration>()));

        var problem = Assert.Single(problems, problem => problem.Member.Contains($".{method}(", StringComparison.Ordinal));
        Assert.Contains($"services.AddSingleton<IHybridCacheSerializer<{type}>, YourSerializer>()", problem.Fix, StringComparison.Ordinal);
    }

    [Fact]
    public async Task Types_that_cannot_be_copied_go_through_their_serializers_as_results_members_and_arguments()
    {
        await using var app = Host<Needy>(more: services =>
        {
            // begin-snippet: caching-serializer-setup
            services.AddSingleton<IHybridCacheSerializer<JsonElement>, JsonElementSerializer>();
            // end-snippet
            services.AddHybridCache().AddSerializerFactory<ProtobufFactory>();
            Add(services, address => address.ToString(), IPAddress.Parse);
            Add(services, map => JsonSerializer.Serialize(map), text => JsonSerializer.Deserialize<Dictionary<string, int>>(text)!.ToFrozenDictionary());
        });
        var needy = app.Get<Needy>();

        for (var round = 0; round < 2; round++)
        {
            Assert.Equal("1", needy.Message().Name);
            Assert.Equal((2, 2), (needy.Member().Age.Seconds, needy.Member().Items[0]!.Value.GetInt32()));
            Assert.Equal([3, 3, 4], [needy.Argument(IPAddress.Loopback), needy.Argument(new([127, 0, 0, 1])), needy.Argument(IPAddress.Any)]);
            Assert.Equal(5, needy.Frozen()["runs"]);
        }

        Assert.NotSame(needy.Message(), needy.Message());
        Assert.Empty(Warnings(app));
    }

    [Fact]
    public async Task Open_generic_serializer_counts_for_the_types_that_its_constraints_allow_also_after_the_first_scope_has_ended()
    {
        await using var app = Host(services => services.AddScoped<Echo>().AddSingleton(typeof(IHybridCacheSerializer<>), typeof(ProtobufSerializer<>)));
        T? Again<T>(T value)
        {
            using var scope = app.Services.CreateScope();
            return scope.ServiceProvider.GetRequiredService<Echo>().Again(value);
        }

        Assert.Equal(new Word("a"), Again(new Word("a")));
        Assert.Equal(new Api { Name = "a" }, Again<object>(new Api { Name = "a" }));
        Assert.Empty(Warnings(app));
    }

    [Fact]
    public async Task Serializer_that_takes_any_type_does_not_count()
    {
        await using var app = Host<Echo>(more: services => services.AddSingleton(typeof(IHybridCacheSerializer<>), typeof(AnyAsJson<>)));

        Assert.Equal(7, app.Get<Echo>().Again(new KeyTests.Hidden(7))!.Reveal());
        Assert.Null(app.Get<Echo>().Again<object>(IPAddress.Loopback));
        Assert.Contains("IHybridCacheSerializer<IPAddress>", Assert.Single(Warnings(app)), StringComparison.Ordinal);
    }

    [Fact]
    public async Task Serializer_is_used_in_place_of_the_copy_but_not_for_a_subclass_that_it_would_cut_down()
    {
        await using var app = Node(Marking);

        Assert.Equal([new Word("a!"), new Shout("b", 3)], app.Get<Echo>().Again<Word[]>([new("a"), new Shout("b", 3)]));
    }

    [Fact]
    public async Task Entry_from_before_its_types_had_a_serializer_still_opens()
    {
        await using var before = Node(_ => { });
        await using var after = Node(Marking);
        before.Get<Words>().Translate(new("a"), "before");

        Assert.Equal(new Word("before"), after.Get<Words>().Translate(new("a"), "after"));
        Assert.Equal(new Word("after"), after.Get<Words>().Translate(new("b"), "after"));
    }

    [Fact]
    public async Task Entry_that_a_serializer_wrote_is_a_miss_for_a_node_with_none_or_with_another()
    {
        await using var writer = Node(Marking);
        await using var same = Node(Marking);
        await using var other = Node(services => services.AddSingleton<IHybridCacheSerializer<Word>, AnyAsJson<Word>>());
        await using var none = Node(_ => { });
        Assert.All([1, 2], id => writer.Get<Words>().Find(id, "written"));

        Assert.Equal("written!", same.Get<Words>().Find(1, "ran").Text);
        Assert.Equal(("ran", "ran"), (other.Get<Words>().Find(1, "ran").Text, none.Get<Words>().Find(2, "ran").Text));
        Assert.Empty(Warnings(other).Concat(Warnings(none)));
    }

    [Fact]
    public async Task Serialized_entry_with_any_byte_damaged_or_missing_is_a_miss()
    {
        await using var app = Node(services => Add<Word>(services, word => word.Text, text => new(text)));
        var cache = app.Get<HybridCache>();
        app.Get<Words>().Find(1, "old");
        var key = Assert.Single(_distributed.EntryKeys);
        var entry = await cache.GetOrCreateAsync<byte[]>(key, _ => default);

        foreach (var damaged in entry.SelectMany((old, at) => new[] { entry[..at], [.. entry[..at], (byte)(old ^ 1), .. entry[(at + 1)..]] }))
        {
            await cache.SetAsync(key, damaged);
            Assert.Equal("new", app.Get<Words>().Find(1, "new").Text);
        }

        Assert.Contains("could not be opened", Assert.Single(Warnings(app)), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("writing", false)]
    [InlineData("writing", true)]
    [InlineData("reading", false)]
    [InlineData("null", false)]
    [InlineData("making", false)]
    public async Task Serializer_that_fails_is_a_miss_with_one_warning(string when, bool isArgument)
    {
        await using var app = Node(services => services.AddSingleton<IHybridCacheSerializer<Word>>(_ => when == "making"
            ? throw new IOException()
            : new TextSerializer<Word>(word => when == "writing" ? throw new IOException() : "", _ => when == "null" ? null : throw new IOException())));
        string Call(string ifRun) => (isArgument ? app.Get<Words>().Translate(new("a"), ifRun) : app.Get<Words>().Find(1, ifRun)).Text;

        Assert.Equal(["1", "2", "3"], [Call("1"), Call("2"), Call("3")]);
        Assert.NotNull(Assert.Single(app.Logs).Exception);
    }

    [Fact]
    public async Task Sensitive_member_inside_a_serialized_type_keeps_the_result_in_memory()
    {
        await using var app = Node(services => Add<Session>(services, session => session.Login.Password, text => new(new(text))));

        Assert.Equal("hunter2", app.Get<Echo>().Again(new Session(new("hunter2")))!.Login.Password);
        Assert.Empty(_distributed.Items);
    }

    private static void Add<T>(IServiceCollection services, Func<T, string> show, Func<string, T> parse) =>
        services.AddSingleton<IHybridCacheSerializer<T>>(new TextSerializer<T>(show, parse));

    // What this serializer has read shows it.
    private static void Marking(IServiceCollection services) => Add<Word>(services, word => word.Text, text => new($"{text}!"));

    private TestApp Node(Action<IServiceCollection> more) => Host<Words>(_distributed, services => more(services.AddSingleton<Echo>()));

    public record Word(string Text);

    public sealed record Shout(string Text, int Volume) : Word(Text);

    public sealed record Page(List<JsonElement?> Items, Duration Age);

    public sealed record Session(StoredEntryTests.Login Login) : IDisposable
    {
        public void Dispose()
        {
        }
    }

    public class Words
    {
        [Cache]
        public Word Find(int id, [NotInKey] string ifRun) => new(ifRun);

        [Cache]
        public Word Translate(Word word, [NotInKey] string ifRun) => new(ifRun);
    }

    [Cache]
    public class Needy
    {
        private int _runs;

        public Api Message() => new() { Name = $"{++_runs}" };

        public Page Member() => new([JsonElement.Parse($"{++_runs}"), null], new() { Seconds = _runs });

        public int Argument(IPAddress address) => ++_runs;

        public FrozenDictionary<string, int> Frozen() => new Dictionary<string, int> { ["runs"] = ++_runs }.ToFrozenDictionary();
    }

    public sealed class OnAutofac() : SerializerTests(ContainerKind.Autofac);

    public sealed class OnMicrosoft() : SerializerTests(ContainerKind.Microsoft);
}
