namespace Interception.Caching;

/// <summary>Evicts for ordinary code, from the store that the container's markers use.</summary>
internal sealed class CacheEvictor(IServiceProvider services) : ICacheEvictor
{
    private readonly CacheStore _store = CacheStore.Of(services)
        ?? throw new InvalidOperationException(
            "ICacheEvictor needs a HybridCache, and the container gives none. Call services.AddHybridCache().");

    public ValueTask EvictAsync(params IEnumerable<string> tags)
    {
        ArgumentNullException.ThrowIfNull(tags);
        string[] texts = [.. tags.Distinct()];
        if (Array.Exists(texts, tag => tag is null))
        {
            throw new ArgumentException("A tag is null. Pass texts such as \"product:7\".", nameof(tags));
        }

        if (Array.Exists(texts, tag => tag.EndsWith('*')))
        {
            _store.Log.EvictedWildcard();
        }

        // Unlike CommitScope.AfterCommitAsync, this also evicts when the commit is in doubt.
        using var commits = CommitWatch.Begin();
        return commits.AfterPossibleCommitAsync(() => _store.Tags.EvictAsync(texts));
    }
}
