using System.Reflection;
using System.Reflection.Emit;
using Interception.Caching;
using Microsoft.Extensions.Caching.Distributed;
using Microsoft.Extensions.Caching.Hybrid;

namespace Interception.Aspects.Tests.Caching;

public abstract class StoredEntryTests(ContainerKind kind) : WithCache(kind)
{
    private readonly FakeDistributedCache _distributed = new();

    // These bytes are in users' caches. Do not record them again: give the format a new version.
    [Fact]
    public async Task Keys_and_entries_of_the_first_format_still_open()
    {
        const string TagKey = "interception:tag:1:VClPU187tYYADYm0FN0EzJiG3js5bP6i92Yjxy66Obs";
        const string Entry = "010040E4470222C108027600010654656100000200000000009600000000000000020008"
            + "BD8DEB0B8D1DD605B70DE80294AD130105000000010001000106626967012C010000";

        // The name of the class's assembly is in the key.
        var entryKey = "interception:entry:1:" + (Mode.IsWoven ? "q75VF5j4RsGgHoYpKrCJRavqH0hBEU23Sw4Lmh-A28I" : "IOYYwKLsCwUR_CXUNpMDncFw86gPrsxMoseH7GyBLNc");
        await using var app = Host<Recorded>(_distributed);
        _distributed.Items[TagKey] = "v"u8.ToArray();
        await app.Get<HybridCache>().SetAsync(entryKey, Convert.FromHexString(Entry));

        var (name, price, days, sizes) = app.Get<Recorded>().Find(7, "é");

        Assert.Equal(("Tea", 1.50m, DayOfWeek.Friday, 300), (name, price, Assert.Single(days), sizes["big"]));
    }

    [Theory]
    [InlineData("Net Gross", 1)]
    [InlineData("Gross Tax", 2)]
    [InlineData("Net Gross Tax", 2)]
    public async Task Deployment_shares_an_entry_only_if_its_result_type_has_the_same_fields(string fields, int expected)
    {
        await using var before = Host<Echo>(_distributed);
        await using var after = Host<Echo>(_distributed);

        Assert.Equal(1, GrossFrom(before, "Net Gross", ifRun: 1));
        Assert.Equal(expected, GrossFrom(after, fields, ifRun: 2));
        Assert.Empty(Warnings(after));
    }

    [Fact]
    public async Task Node_reads_a_subclass_only_once_its_own_method_has_returned_one()
    {
        await using var first = Host<Kennel>(_distributed);
        await using var second = Host<Kennel>(_distributed);
        first.Get<Kennel>().Find(1, "first");
        first.Get<Kennel>().Find(2, "first");

        Assert.Equal(("second", "first"), (second.Get<Kennel>().Find(1, "second").Name, second.Get<Kennel>().Find(2, "second").Name));
        Assert.Empty(Warnings(second));
    }

    [Fact]
    public async Task List_behind_an_interface_is_read_on_another_node_at_once()
    {
        await using var first = Host<Echo>(_distributed);
        await using var second = Host<Echo>(_distributed);
        first.Get<Echo>().Get<IReadOnlyList<int>>(new List<int> { 1 });

        Assert.Equal([1], second.Get<Echo>().Get<IReadOnlyList<int>>([]));
    }

    [Fact]
    public async Task Damaged_entry_is_a_miss()
    {
        await using var app = Host<Echo>(_distributed);
        var cache = app.Get<HybridCache>();
        app.Get<Echo>().Get<string[]>(["old", "er"]);
        var key = Assert.Single(_distributed.EntryKeys);
        var entry = await cache.GetOrCreateAsync<byte[]>(key, _ => default);

        foreach (var damaged in Enumerable.Range(0, entry.Length).Select(length => entry[..length]).Append([.. entry, 0]).Append([2, .. entry[1..]]))
        {
            await cache.SetAsync(key, damaged);
            Assert.Equal(["new"], app.Get<Echo>().Get<string[]>(["new"]));
        }

        Assert.Contains("could not be opened", Assert.Single(Warnings(app)), StringComparison.Ordinal);
    }

    [Fact]
    public async Task Sensitive_result_is_kept_in_memory_only()
    {
        await using var app = Host<Echo>(_distributed, services => services.AddSingleton<Kennel>());
        var login = new Login("hunter2");

        Assert.Equal(login, app.Get<Echo>().Again(login));
        Assert.Equal([login], app.Get<Echo>().Again<object[]>([login]));
        Assert.Equal(("1234", "1234"), (app.Get<Kennel>().DoorCode("1234"), app.Get<Kennel>().DoorCode("ran")));
        Assert.Empty(_distributed.Items);
    }

    [Fact]
    public async Task Keyed_distributed_cache_that_HybridCache_uses_holds_the_tags_too()
    {
        await using var app = Host<Prices>(more: services => services
            .AddKeyedSingleton<IDistributedCache>("second", _distributed)
            .Configure<HybridCacheOptions>(options => options.DistributedCacheServiceKey = "second"));

        app.Get<Prices>().Run(1, () => 10);

        Assert.Equal(2, _distributed.Items.Count);
    }

    // Each call makes another class with the same full name, as another deployment has.
    private static int GrossFrom(TestApp app, string fields, int ifRun)
    {
        var builder = AssemblyBuilder.DefineDynamicAssembly(new("Shop"), AssemblyBuilderAccess.Run).DefineDynamicModule("Shop")
            .DefineType("Shop.Price", TypeAttributes.Public);
        Array.ForEach(fields.Split(' '), name => builder.DefineField(name, typeof(int), FieldAttributes.Public));
        var type = builder.CreateType();
        var price = Activator.CreateInstance(type);
        var gross = type.GetField("Gross")!;
        gross.SetValue(price, ifRun);
        return (int)gross.GetValue(typeof(Echo).GetMethod(nameof(Echo.Get))!.MakeGenericMethod(type).Invoke(app.Get<Echo>(), [price]))!;
    }

    public sealed record Login([Sensitive] string Password);

    public record Pet(string Name);

    public sealed record Dog(string Name) : Pet(Name);

    public class Kennel
    {
        [Cache]
        public Pet Find(int id, [NotInKey] string ifRun) => new Dog(ifRun);

        [Cache]
        [return: Sensitive]
        public string DoorCode([NotInKey] string ifRun) => ifRun;
    }

    public class Recorded
    {
        [Cache(Tags = ["product:{id}"])]
        public (string, decimal, IList<DayOfWeek>, Dictionary<string, int?>) Find(int id, string language) => throw new InvalidOperationException("miss");
    }

    public sealed class OnAutofac() : StoredEntryTests(ContainerKind.Autofac);

    public sealed class OnMicrosoft() : StoredEntryTests(ContainerKind.Microsoft);
}
