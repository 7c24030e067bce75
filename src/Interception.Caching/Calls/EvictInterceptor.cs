using System.Collections.Concurrent;
using System.Reflection;

namespace Interception.Caching;

/// <summary>
/// Evicts when the method has ended, also if it failed, since it may have written by then. The tags are made before the call and
/// again after it, because the method may give an argument its id, or move it to another owner.
/// </summary>
/// <param name="store">The container's.</param>
/// <param name="templates">Shared by all objects of the class. Each is bound anew for each set of type arguments.</param>
internal sealed class EvictInterceptor(CacheStore? store, ConcurrentDictionary<(string Text, MethodInfo Method), TagTemplate> templates) : IMethodInterceptor
{
    public async ValueTask<T> InterceptAsync<T>(Invocation<T> call)
    {
        var before = TagsOf(call, isFinal: false);
        try
        {
            return await call.ProceedAsync().ConfigureAwait(false);
        }
        finally
        {
            await EvictAsync(call, before).ConfigureAwait(false);
        }
    }

    // A TransactionScope may belong to the caller's thread, which an await would leave.
    public T Intercept<T>(Invocation<T> call)
    {
        var before = TagsOf(call, isFinal: false);
        try
        {
            return call.Proceed();
        }
        finally
        {
            EvictAsync(call, before).AsTask().GetAwaiter().GetResult();
        }
    }

    private ValueTask EvictAsync<T>(Invocation<T> call, List<string> before)
    {
        string[] tags = [.. before.Union(TagsOf(call, isFinal: true))];
        return store is null ? default : CommitScope.AfterCommitAsync(() => store.Tags.EvictAsync(tags));
    }

    private List<string> TagsOf<T>(Invocation<T> call, bool isFinal)
    {
        var tags = new List<string>();
        foreach (var text in call.GetMarker<EvictAttribute>().Tags)
        {
            try
            {
                tags.Add(templates.GetOrAdd((text, call.Method), static tag => new(tag.Text, tag.Method)).Render(call.Arguments));
            }
            catch (Exception error)
            {
                if (isFinal)
                {
                    store?.Log.NotEvicted($"{TypeNames.Short(call.TargetType)}.{call.Method.Name}", text, error);
                }
            }
        }

        return tags;
    }
}
