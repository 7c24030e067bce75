using System.Collections.Concurrent;
using System.Diagnostics.CodeAnalysis;
using System.Reflection;

namespace Interception.Caching;

/// <summary>
/// Drops the entries that have any of these tags, for all tenants and users, when the method has returned or failed.
/// Inside a transaction it waits for the commit. On a class it leaves out the methods that have a
/// <see cref="CacheAttribute"/>.
/// </summary>
[AttributeUsage(AttributeTargets.Class | AttributeTargets.Interface | AttributeTargets.Method, AllowMultiple = true)]
public sealed class EvictAttribute : MarkerAttribute
{
    /// <summary>Takes its place at <see cref="MarkerOrder.Cache"/>, outside retries and transactions.</summary>
    /// <param name="tags">As in <see cref="CacheAttribute.Tags"/>, made from this method's parameters.</param>
    [RequiresUnreferencedCode(CacheChecks.NeedsAllCode)]
    public EvictAttribute(params string[] tags)
    {
        Tags = tags ?? [];
        Order = MarkerOrder.Cache;
    }

    /// <summary>The tags, as they are written.</summary>
    public IReadOnlyList<string> Tags { get; }

    /// <inheritdoc/>
    protected override void Configure(MarkerContext context)
    {
        var isOnClass = context.Source.Level == MetadataLevel.Class;
        if (isOnClass && CacheChecks.Has<CacheAttribute>(context, MetadataLevel.Method))
        {
            context.Skip("the method has [Cache]");
            return;
        }

        if (CacheChecks.IsKeyPart(context))
        {
            CacheChecks.SkipOrRefuse(
                context,
                new("the method gives a part of the key", "Take [Evict] off the method."));
            return;
        }

        var refusal = Tags is []
            ? new("it names no tag", "Name the tags of the entries to drop.")
            : CacheChecks.OfPlatform() ?? TagChecks.Find(Tags, context.Method, leftOut: []);
        if (refusal is not null)
        {
            context.Refuse(refusal.Cause, refusal.Fix);
            return;
        }

        CacheChecks.RequireHybridCache(context);
        TagChecks.WarnOfWildcards(context, Tags);
        TagChecks.WarnOfPipes(context, Tags, Order);
        var templates = new ConcurrentDictionary<(string, MethodInfo), TagTemplate>();
        context.Use<CacheAccess>(access => new EvictInterceptor(access.Store, templates));
    }
}
