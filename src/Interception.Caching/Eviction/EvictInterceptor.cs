using System.Collections.Concurrent;
using System.Reflection;

namespace Interception.Caching;

/// <summary>
/// Evicts when the method has ended, also if it failed, since it may have written by then. The tags are made before the
/// call and again after it, because the method may give an argument its id, or move it to another owner.
/// </summary>
/// <param name="store">The container's cache. Null if it has no HybridCache.</param>
/// <param name="templates">
/// The parsed tags, by their text and the closed method. All objects of the class share them.
/// </param>
internal sealed class EvictInterceptor(
    CacheStore? store,
    ConcurrentDictionary<(string Text, MethodInfo Method), TagTemplate> templates) : IMethodInterceptor
{
    public async ValueTask<T> InterceptAsync<T>(Invocation<T> call)
    {
        var before = TagsBefore(call);
        using var commits = CommitWatch.Begin();
        try
        {
            return await call.ProceedAsync().ConfigureAwait(false);
        }
        finally
        {
            await EvictAsync(call, before, commits).ConfigureAwait(false);
        }
    }

    // A TransactionScope may belong to the caller's thread, which an await would leave.
    public T Intercept<T>(Invocation<T> call)
    {
        var before = TagsBefore(call);
        using var commits = CommitWatch.Begin();
        try
        {
            return call.Proceed();
        }
        finally
        {
            EvictAsync(call, before, commits).AsTask().GetAwaiter().GetResult();
        }
    }

    private ValueTask EvictAsync<T>(Invocation<T> call, List<string> before, CommitWatch commits)
    {
        string[] tags = [.. before.Union(TagsOf(call, isFinal: true))];
        return store is null ? default : commits.AfterPossibleCommitAsync(() => store.Tags.EvictAsync(tags));
    }

    private List<string> TagsBefore<T>(Invocation<T> call)
    {
        foreach (var text in call.GetMarker<EvictAttribute>().Tags)
        {
            TemplateIfItFits(text, call.Method)?.BufferSequences(call.Arguments);
        }

        return TagsOf(call, isFinal: false);
    }

    private TagTemplate Template(string text, MethodInfo method) =>
        templates.GetOrAdd((text, method), static tag => new(tag.Text, tag.Method));

    // A tag may not fit the type arguments of a call. That is logged when the call has ended.
    private TagTemplate? TemplateIfItFits(string text, MethodInfo method)
    {
        try
        {
            return Template(text, method);
        }
        catch (FormatException)
        {
            return null;
        }
    }

    private List<string> TagsOf<T>(Invocation<T> call, bool isFinal)
    {
        var tags = new List<string>();
        foreach (var text in call.GetMarker<EvictAttribute>().Tags)
        {
            try
            {
                tags.AddRange(Template(text, call.Method).Render(call.Arguments));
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
