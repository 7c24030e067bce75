namespace Interception.Caching;

/// <summary>What the container builds, with the service, for a marker that needs only the cache.</summary>
internal sealed class CacheAccess(IServiceProvider services)
{
    public CacheStore? Store { get; } = CacheStore.Of(services);
}

/// <summary>
/// What the container builds, with the service, for a marker that needs the cache and the contributors. They are a parameter so that
/// the container's checks see a cycle or a captive scope.
/// </summary>
internal sealed class CacheKeyContributors(IServiceProvider services, IEnumerable<ICacheKeyContributor> contributors)
{
    public CacheStore? Store { get; } = CacheStore.Of(services);

    public ICacheKeyContributor[] All { get; } = [.. contributors];
}
