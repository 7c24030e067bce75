// needs: Interception.DependencyInjection
// prints: reads: 1, 1, 2
using Interception.Caching;
using Interception.DependencyInjection;
using Microsoft.Extensions.DependencyInjection;

var services = new ServiceCollection().AddSingleton<Database>();
// block: docs/caching.md 2
using var provider = services.BuildInterceptedProvider();
var catalog = provider.GetRequiredService<Catalog>();
var (first, second) = (await catalog.FindAsync(7, default), await catalog.FindAsync(7, default));
await catalog.SaveAsync(first!);
Console.WriteLine($"reads: {first!.Read}, {second!.Read}, {(await catalog.FindAsync(7, default))!.Read}");

// block: docs/caching.md 1

public sealed record Product(int Id, int Read);

public sealed class Database
{
    private int _reads;

    public Task<Product?> FindAsync(int id, CancellationToken token) => Task.FromResult<Product?>(new(id, ++_reads));

    public Task SaveAsync(Product product) => Task.CompletedTask;
}
