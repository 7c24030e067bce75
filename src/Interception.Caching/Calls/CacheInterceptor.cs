using System.Collections.Concurrent;
using System.Reflection;
using System.Runtime.CompilerServices;

namespace Interception.Caching;

/// <summary>Decides whether a call may use the cache, and under which key.</summary>
/// <param name="store">The container's cache. Null if it has no HybridCache.</param>
/// <param name="contributors">The key contributors of the scope that owns the service.</param>
/// <param name="closedForms">What is known of the marked method. All objects of the class share it.</param>
internal sealed class CacheInterceptor(CacheStore? store, ICacheKeyContributor[] contributors, ClosedForms closedForms)
    : IMethodInterceptor
{
    private readonly MethodsByTypeArguments? _methods = store is null ? null : closedForms.In(store);

    public ValueTask<T> InterceptAsync<T>(Invocation<T> call)
    {
        // The cache is bypassed in a transaction, which must see its own changes while nobody else may. It is bypassed
        // for a cancelled call too, so that the method decides what that means.
        if (store is null || CommitScope.IsInTransaction || call.CancellationToken.IsCancellationRequested)
        {
            return call.ProceedAsync();
        }

        var method = _methods!.GetOrAdd(
            (call.TargetType, call.Method),
            static (_, state) => Describe(state.call, state.store),
            (call, store));
        if (method.Obstacle is { } obstacle)
        {
            store.Log.NotCached(method.Name, obstacle);
            return call.ProceedAsync();
        }

        var allContributors = call.Target is ICacheKeyContributor own ? [.. contributors, own] : contributors;
        if (method.Address(call.RegistrationId, call.Arguments, allContributors) is not { } address)
        {
            return call.ProceedAsync();
        }

        if (CallObserver.IsActive)
        {
            CallObserver.Report(new EntryRead(method, address.Tags));
        }

        return new CachedCall<T>(call, method, address, store).RunAsync();
    }

    private static CachedMethod Describe<T>(Invocation<T> call, CacheStore store) =>
        new(call.TargetType, call.Method, typeof(T), call.Metadata, call.GetMarker<CacheAttribute>(), store);
}

/// <summary>
/// The <see cref="CachedMethod"/>s of one marked method: one for each set of type arguments. They are kept for each
/// cache, since objects that <see cref="Proxy.Create"/> makes share their markers, and may be given different caches.
/// </summary>
internal sealed class ClosedForms
{
    private readonly ConditionalWeakTable<CacheStore, MethodsByTypeArguments> _byStore = [];

    public MethodsByTypeArguments In(CacheStore store) => _byStore.GetOrAdd(store, static _ => []);
}

/// <summary>Finds a <see cref="CachedMethod"/> by its closed class and its closed method.</summary>
internal sealed class MethodsByTypeArguments : ConcurrentDictionary<(Type Class, MethodInfo Method), CachedMethod>;
