namespace Interception.Caching;

/// <summary>Gives a marker the container's cache. The container builds it along with the marked object.</summary>
internal sealed class CacheAccess(IServiceProvider services)
{
    public CacheStore? Store { get; } = CacheStore.Of(services);
}

/// <summary>
/// Gives a marker the container's cache and key contributors. The container builds it along with the marked object. The
/// contributors are a constructor parameter so that the container's checks see a cycle or a captive dependency.
/// </summary>
internal sealed class CacheKeyContributors(IServiceProvider services, IEnumerable<ICacheKeyContributor> contributors)
{
    public CacheStore? Store { get; } = CacheStore.Of(services);

    public ICacheKeyContributor[] All { get; } = [.. contributors];
}
