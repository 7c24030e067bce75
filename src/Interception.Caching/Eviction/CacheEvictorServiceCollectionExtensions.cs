using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection.Extensions;

namespace Interception.Caching;

/// <summary>Registers <see cref="ICacheEvictor"/>.</summary>
public static class CacheEvictorServiceCollectionExtensions
{
    /// <summary>
    /// Adds <see cref="ICacheEvictor"/> as a singleton. The container needs a <c>HybridCache</c> too.
    /// </summary>
    public static IServiceCollection AddCacheEvictor(this IServiceCollection services)
    {
        ArgumentNullException.ThrowIfNull(services);
        services.TryAddSingleton<ICacheEvictor>(root => new CacheEvictor(root));
        return services;
    }
}
