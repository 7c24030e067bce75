using Interception.Caching;
using Interception.DependencyInjection;
using Interception.Resilience;
using Microsoft.Extensions.Caching.Hybrid;
using Microsoft.Extensions.DependencyInjection;
using Polly;

namespace Interception.Benchmarks;

/// <summary>The ready-made markers, beside the libraries that they are built on.</summary>
internal static class AspectCases
{
    public static IEnumerable<Case> All =>
    [
        Case.Of("Cache hit", "HybridCache", 0, Filled<ByHand>(catalog => catalog.FindAsync(7)), catalog => () => Read(catalog.FindAsync(7))),
        Case.Of("Cache hit", "woven", 0, Filled<Marked>(catalog => catalog.FindAsync(7)), catalog => () => Read(catalog.FindAsync(7))),
        Case.Of("Unused retry", "Polly", 1, Resolve<ByHand>, catalog => () => Read(catalog.LoadAsync(7, CancellationToken.None))),
        Case.Of("Unused retry", "woven", 1, Resolve<Marked>, catalog => () => Read(catalog.LoadAsync(7, CancellationToken.None))),
    ];

    private static Func<T> Filled<T>(Func<T, ValueTask<Product>> find)
        where T : class => () =>
        {
            var catalog = Resolve<T>();
            Read(find(catalog));
            return catalog;
        };

    private static T Resolve<T>()
        where T : class
    {
        var services = new ServiceCollection().AddSingleton<T>();
        services.AddHybridCache();
        return services.BuildInterceptedProvider().GetRequiredService<T>();
    }

    private static int Read(ValueTask<Product> pending) => (pending.IsCompleted ? pending.Result : pending.AsTask().Result).Id;

    private static ValueTask<Product> FromDatabaseAsync(int id)
    {
        CountAttribute.Calls++;
        return new(new Product(id, "Tea", 3.50m));
    }

    internal sealed record Product(int Id, string Name, decimal Price);

    [Woven]
    internal sealed class Marked
    {
        [Cache]
        public ValueTask<Product> FindAsync(int id) => FromDatabaseAsync(id);

        [Retry]
        public ValueTask<Product> LoadAsync(int id, CancellationToken token) => FromDatabaseAsync(id);
    }

    internal sealed class ByHand(HybridCache cache)
    {
        private readonly ResiliencePipeline _retry = new ResiliencePipelineBuilder().AddRetry(new()).Build();

        public ValueTask<Product> FindAsync(int id) => cache.GetOrCreateAsync($"product:{id}", id, static (key, _) => FromDatabaseAsync(key));

        public ValueTask<Product> LoadAsync(int id, CancellationToken token) => _retry.ExecuteAsync(static (key, _) => FromDatabaseAsync(key), id, token);
    }
}
