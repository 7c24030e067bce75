using System.Diagnostics.CodeAnalysis;

namespace Interception.Caching;

/// <summary>
/// Keeps a method's result in the container's <c>HybridCache</c>, and answers later calls that have the same arguments
/// with a copy. On a class it leaves out the methods that return nothing or a stream, have a <c>ref</c>, <c>out</c> or
/// span parameter, or evict.
/// </summary>
[AttributeUsage(AttributeTargets.Class | AttributeTargets.Interface | AttributeTargets.Method)]
[Configurable]
public sealed class CacheAttribute : MarkerAttribute
{
    /// <summary>Takes its place at <see cref="MarkerOrder.Cache"/>, inside the guards.</summary>
    [RequiresUnreferencedCode(CacheChecks.NeedsAllCode)]
    public CacheAttribute() => Order = MarkerOrder.Cache;

    /// <summary>How long an entry lasts. The default is 300.</summary>
    [Configurable]
    public int Seconds { get; set; } = 300;

    /// <summary>
    /// What <see cref="EvictAttribute"/> knows the entry by. <c>{id}</c> is a parameter, and <c>{order.Id}</c> a
    /// property of one. A collection gives a tag for each item.
    /// </summary>
    public string[] Tags { get; set; } = [];

    /// <summary>
    /// Leaves each registered <see cref="ICacheKeyContributor"/> out of the key, so that all tenants and users share
    /// the entry.
    /// </summary>
    public bool SameForAllCallers { get; set; }

    /// <summary>
    /// How long a call waits for another that is filling the same entry, before it runs the method itself. The default
    /// is 30.
    /// </summary>
    [Configurable]
    public int WaitSeconds { get; set; } = 30;

    /// <summary>
    /// Puts the names of the current culture and the current UI culture in the key. Until it is set, to true or to
    /// false, a warning is logged when an entry goes to a caller of another culture than it was filled for.
    /// </summary>
    public bool VaryByCulture
    {
        get;
        set => (field, HasDecidedOnCulture) = (value, true);
    }

    /// <summary>
    /// The guards of the methods that this one calls, and the mandatory markers inside the cache, that a hit may skip:
    /// their classes or their attributes. An answer for which any other was asked is not stored. The method's own
    /// guards always run.
    /// </summary>
    public Type[] SkipInnerGuards { get; set; } = [];

    /// <summary>
    /// Ends the warning that the method calls another cached one and lacks its tags, so that evicting those leaves it
    /// stale.
    /// </summary>
    public bool IgnoreInnerTags { get; set; }

    internal bool HasDecidedOnCulture { get; private set; }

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
            ?? CacheChecks.OfTags(context.Method, context.Metadata, this);
        var ofTypes = refusal is null
            ? CacheChecks.OfTypes(context.Method, context.ResultType, context.Metadata, serializers: null)
            : null;

        // A type that a serializer could rescue is judged later, when the container can be asked for one.
        if ((refusal ?? (ofTypes is { MayHaveSerializer: false } ? ofTypes : null)) is { } certain)
        {
            context.Refuse(certain.Cause, certain.Fix);
            return;
        }

        CacheChecks.RequireHybridCache(context);
        if (ofTypes is not null)
        {
            CacheChecks.RequireSerializers(context);
        }

        context.TrackOutcome();
        context.WarnIfResultIsUndeclared();
        TagChecks.WarnOfPipes(context, Tags, Order);
        var closedForms = new ClosedForms();
        if (SameForAllCallers)
        {
            context.Use<CacheAccess>(access => new CacheInterceptor(access.Store, [], closedForms));
        }
        else
        {
            context.Use<CacheKeyContributors>(
                contributors => new CacheInterceptor(contributors.Store, contributors.All, closedForms));
        }
    }
}
