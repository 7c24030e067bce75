using System.Collections.Concurrent;
using System.Reflection;

namespace Interception.Caching;

/// <summary>Decides whether a call may use the cache, and under which key.</summary>
/// <param name="store">The container's.</param>
/// <param name="contributors">Those of the scope that owns the service.</param>
/// <param name="closedForms">Shared by all objects of the class. A generic method has one form for each set of type arguments.</param>
internal sealed class CacheInterceptor(
    CacheStore? store, ICacheKeyContributor[] contributors, ConcurrentDictionary<(Type, MethodInfo), CachedMethod> closedForms) : IMethodInterceptor
{
    public ValueTask<T> InterceptAsync<T>(Invocation<T> call)
    {
        // A transaction must see its own changes, and nobody else may. What a cancelled call does is for the method to say.
        if (store is null || CommitScope.IsInTransaction || call.CancellationToken.IsCancellationRequested)
        {
            return call.ProceedAsync();
        }

        var method = closedForms.GetOrAdd(
            (call.TargetType, call.Method),
            static (_, call) => new(call.TargetType, call.Method, typeof(T), call.Metadata, call.GetMarker<CacheAttribute>()),
            call);
        if (method.Obstacle is { } obstacle)
        {
            store.Log.NotCached(method.Name, obstacle);
            return call.ProceedAsync();
        }

        var allContributors = call.Target is ICacheKeyContributor own ? [.. contributors, own] : contributors;
        return method.Address(call.RegistrationId, call.Arguments, allContributors, store.Log) is var (key, tags)
            ? new CachedCall<T>(call, method, key, store).RunAsync(tags)
            : call.ProceedAsync();
    }
}
