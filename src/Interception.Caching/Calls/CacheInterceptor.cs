using System.Collections.Concurrent;
using System.Reflection;
using System.Runtime.CompilerServices;

namespace Interception.Caching;

/// <summary>Decides whether a call may use the cache, and under which key.</summary>
/// <param name="store">The container's.</param>
/// <param name="contributors">Those of the scope that owns the service.</param>
/// <param name="closedForms">Shared by all objects of the class.</param>
internal sealed class CacheInterceptor(CacheStore? store, ICacheKeyContributor[] contributors, ClosedForms closedForms) : IMethodInterceptor
{
    private readonly ConcurrentDictionary<(Type, MethodInfo), CachedMethod>? _methods = store is null ? null : closedForms.In(store);

    public ValueTask<T> InterceptAsync<T>(Invocation<T> call)
    {
        // A transaction must see its own changes, and nobody else may. What a cancelled call does is for the method to say.
        if (store is null || CommitScope.IsInTransaction || call.CancellationToken.IsCancellationRequested)
        {
            return call.ProceedAsync();
        }

        var method = _methods!.GetOrAdd(
            (call.TargetType, call.Method),
            static (_, at) => new(at.call.TargetType, at.call.Method, typeof(T), at.call.Metadata, at.call.GetMarker<CacheAttribute>(), at.store),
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
}

/// <summary>
/// The forms of one marked method: a generic one has a form for each set of type arguments. They are kept for each cache, since
/// objects that <see cref="Proxy.Create"/> makes share their markers, and may be given different caches.
/// </summary>
internal sealed class ClosedForms
{
    private readonly ConditionalWeakTable<CacheStore, ConcurrentDictionary<(Type, MethodInfo), CachedMethod>> _byStore = [];

    public ConcurrentDictionary<(Type, MethodInfo), CachedMethod> In(CacheStore store) => _byStore.GetOrAdd(store, static _ => []);
}
