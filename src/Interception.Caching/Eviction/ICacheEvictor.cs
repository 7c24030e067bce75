namespace Interception.Caching;

/// <summary>
/// Drops entries of <see cref="CacheAttribute"/> from ordinary code, as <see cref="EvictAttribute"/> does for a method.
/// Register it with <see cref="CacheEvictorServiceCollectionExtensions.AddCacheEvictor"/>.
/// </summary>
public interface ICacheEvictor
{
    /// <summary>
    /// Drops the entries that have any of these tags, for all tenants and users. Inside a transaction it returns at
    /// once, and evicts after the commit. It does not fail when the distributed cache is down: the eviction is sent
    /// again until it arrives.
    /// </summary>
    /// <param name="tags">
    /// Finished texts, such as <c>product:7</c>, with values written in the invariant culture.
    /// </param>
    /// <exception cref="ArgumentException">A tag is null. Nothing is evicted.</exception>
    ValueTask EvictAsync(params IEnumerable<string> tags);
}
