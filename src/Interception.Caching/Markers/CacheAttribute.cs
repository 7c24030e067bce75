using System.Collections.Concurrent;
using System.Diagnostics.CodeAnalysis;
using System.Reflection;

namespace Interception.Caching;

/// <summary>
/// Keeps a method's result in the container's <c>HybridCache</c>, and answers later calls that have the same arguments with a copy.
/// On a class it leaves out the methods that return nothing or a stream, have a <c>ref</c>, <c>out</c> or span parameter, or evict.
/// </summary>
[AttributeUsage(AttributeTargets.Class | AttributeTargets.Interface | AttributeTargets.Method)]
public sealed class CacheAttribute : MarkerAttribute
{
    /// <summary>Takes its place at <see cref="MarkerOrder.Cache"/>, inside the guards.</summary>
    [RequiresUnreferencedCode(CacheChecks.NeedsAllCode)]
    public CacheAttribute() => Order = MarkerOrder.Cache;

    /// <summary>How long an entry lasts. The default is 300.</summary>
    public int Seconds { get; set; } = 300;

    /// <summary>What <see cref="EvictAttribute"/> knows the entry by. <c>{id}</c> is a parameter, and <c>{order.Id}</c> a property of one.</summary>
    public string[] Tags { get; set; } = [];

    /// <summary>Leaves each registered <see cref="ICacheKeyContributor"/> out of the key, so that all tenants and users share the entry.</summary>
    public bool SameForAllCallers { get; set; }

    /// <summary>How long a call waits for another that is filling the same entry, before it runs the method itself. The default is 30.</summary>
    public int WaitSeconds { get; set; } = 30;

    /// <inheritdoc/>
    protected override void Configure(MarkerContext context)
    {
        if (CacheChecks.OfShape(context) is { } misfit)
        {
            CacheChecks.SkipOrRefuse(context, misfit);
            return;
        }

        var refusal = CacheChecks.OfPlatform()
            ?? CacheChecks.OfSettings(context, this)
            ?? CacheChecks.OfTypes(context.Method, context.ResultType, context.Metadata, this);
        if (refusal is not null)
        {
            context.Refuse(refusal.Cause, refusal.Fix);
            return;
        }

        CacheChecks.RequireHybridCache(context);
        var closedForms = new ConcurrentDictionary<(Type, MethodInfo), CachedMethod>();
        if (SameForAllCallers)
        {
            context.Use<CacheAccess>(access => new CacheInterceptor(access.Store, [], closedForms));
        }
        else
        {
            context.Use<CacheKeyContributors>(contributors => new CacheInterceptor(contributors.Store, contributors.All, closedForms));
        }
    }
}
