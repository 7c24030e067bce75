// A node for release 0.2.0, and so to be left as it is. Its distributed cache is the folder args[0]. "read <stamp>" prints each cached answer,
// which has the stamp of the run that made it. "evict" drops two tags. .ci/check-packages takes turns between that release and the working tree.
using System.Security.Cryptography;
using System.Text;
using Interception.Caching;
using Interception.DependencyInjection;
using Microsoft.Extensions.Caching.Distributed;
using Microsoft.Extensions.DependencyInjection;

var (store, run) = (new FolderCache(args[0]), new Run(args.ElementAtOrDefault(2) ?? ""));
var services = new ServiceCollection().AddSingleton<IDistributedCache>(store).AddSingleton(run).AddSingleton<ICacheKeyContributor, Tenant>();
services.AddSingleton<Catalog>().AddKeyedSingleton<Catalog>("outlet").AddHybridCache();
using var provider = services.BuildInterceptedProvider();
var catalog = provider.GetRequiredService<Catalog>();

if (args[1] == "evict")
{
    await catalog.SaveAsync(new(7, "", [], []));
    catalog.Rename("Åsa O'Neil");
    return;
}

string[] answers =
[
    (await catalog.FindAsync(7, default)).Describe(),
    (await provider.GetRequiredKeyedService<Catalog>("outlet").FindAsync(7, default)).Describe(),
    catalog.Greet("Åsa O'Neil"),
    (await catalog.FindAsync(8, default)).Describe(),
    (await catalog.SearchAsync(new(1.50m, DayOfWeek.Friday, new(2030, 1, 2), [Guid.Empty]), ("a", 1)))[0],
];
Console.WriteLine(string.Join(' ', answers));

// HybridCache writes an entry after it has answered.
if (!SpinWait.SpinUntil(() => store.EntriesWritten >= run.Fills, TimeSpan.FromSeconds(30)))
{
    throw new TimeoutException("An entry was not stored.");
}

public sealed record Product(int Id, string Stamp, List<decimal> Prices, Dictionary<string, DateTime?> Days)
{
    public string Describe() => Prices is [1.50m] && Days["sale"] == new DateTime(2030, 1, Id) ? Stamp : "damaged";
}

public sealed record Filter(decimal Price, DayOfWeek Day, DateOnly From, Guid[] Shops);

public sealed class Catalog(Run run)
{
    [Cache(Tags = ["product:{id}", "products"])]
    public Task<Product> FindAsync(int id, CancellationToken token) =>
        Task.FromResult(new Product(id, run.Fill(), [1.50m], new() { ["sale"] = new(2030, 1, id) }));

    [Cache(Tags = ["user:{name}"], SameForAllCallers = true)]
    public string Greet(string name) => run.Fill();

    [Cache]
    public ValueTask<IReadOnlyList<string>> SearchAsync(Filter filter, (string, int) page) => new(new List<string> { run.Fill() });

    [Evict("product:{product.Id}")]
    public Task SaveAsync(Product product) => Task.CompletedTask;

    [Evict("user:{name}")]
    public void Rename(string name)
    {
    }
}

public sealed class Run(string stamp)
{
    public int Fills { get; private set; }

    public string Fill()
    {
        Fills++;
        return stamp;
    }
}

public sealed class Tenant : ICacheKeyContributor
{
    public string? GetKeyPart() => "tenant";
}

public sealed class FolderCache(string folder) : IDistributedCache
{
    private const int LengthOfTagVersion = 32;

    private int _entriesWritten;

    public int EntriesWritten => Volatile.Read(ref _entriesWritten);

    public byte[]? Get(string key) => File.Exists(PathOf(key)) ? File.ReadAllBytes(PathOf(key)) : null;

    public void Set(string key, byte[] value, DistributedCacheEntryOptions options)
    {
        File.WriteAllBytes(PathOf(key), value);
        Interlocked.Add(ref _entriesWritten, value.Length > LengthOfTagVersion ? 1 : 0);
    }

    public void Remove(string key) => File.Delete(PathOf(key));

    public void Refresh(string key)
    {
    }

    public Task<byte[]?> GetAsync(string key, CancellationToken token = default) => Task.FromResult(Get(key));

    public Task SetAsync(string key, byte[] value, DistributedCacheEntryOptions options, CancellationToken token = default) => Done(() => Set(key, value, options));

    public Task RemoveAsync(string key, CancellationToken token = default) => Done(() => Remove(key));

    public Task RefreshAsync(string key, CancellationToken token = default) => Task.CompletedTask;

    private static Task Done(Action action)
    {
        action();
        return Task.CompletedTask;
    }

    private string PathOf(string key) => Path.Combine(folder, Convert.ToHexString(SHA256.HashData(Encoding.UTF8.GetBytes(key))));
}
