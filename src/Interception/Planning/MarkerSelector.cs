using System.Reflection;

namespace Interception;

/// <summary>Decides which of the markers in a method's metadata apply to it, and in what order.</summary>
internal static class MarkerSelector
{
    /// <summary>The markers that apply, outermost first. The others go to <paramref name="leftOut"/>.</summary>
    public static List<Use> Select(ScannedMethod method, List<LeftOutMarker> leftOut)
    {
        var metadata = method.Metadata;
        var chosen = new List<Use>(1);
        var barrier = metadata.Has<NoInterceptAttribute>()
            ? metadata.Entries.First(entry => entry.Attribute is NoInterceptAttribute)
            : null;
        var distance = 0;
        var pastBarrier = false;
        MetadataSite? site = null;
        foreach (var entry in metadata.EntrySpan)
        {
            if (entry.Site != site)
            {
                pastBarrier |= site is not null && site == barrier?.Site;
                site = entry.Site;
                distance++;
            }

            if (entry.Attribute is not MarkerAttribute)
            {
                continue;
            }

            if (WhyLeftOut(method, entry, pastBarrier ? barrier : null) is { } reason)
            {
                leftOut.Add(new LeftOutMarker(entry, reason));
            }
            else
            {
                chosen.Add(new(entry, null, distance));
            }
        }

        for (var i = 0; i < metadata.ParameterSpan.Length; i++)
        {
            if (metadata.ParameterSpan[i] != Metadata.Empty)
            {
                chosen.AddRange(UsesOn(method.Method.Parameters[i], metadata.ParameterSpan[i]));
            }
        }

        if (chosen.Count < 2)
        {
            return chosen;
        }

        // The sort is stable, which leaves the markers of one site as they are written.
        return
        [
            .. chosen
                .OrderBy(use => ((MarkerAttribute)use.Entry.Attribute).Order)
                .ThenBy(use => use.Entry.Site.Rule?.Index ?? int.MaxValue)
                .ThenByDescending(use => use.Distance),
        ];
    }

    /// <summary>
    /// Whether the entry is a marker for the whole class that asks for accessors too, and the method is one.
    /// </summary>
    public static bool CoversAsAccessor(MetadataEntry entry, ScannedMethod method) =>
        CoversAccessorsAttribute.IsOn(entry) && method.Method.IsOnlyAccessor;

    private static IEnumerable<Use> UsesOn(ParameterInfo parameter, Metadata metadata) =>
        metadata.InForce<MarkerAttribute>().Select(entry => new Use(entry, parameter, 0));

    private static string? WhyLeftOut(ScannedMethod method, MetadataEntry entry, MetadataEntry? barrier)
    {
        if (entry.Level == MetadataLevel.Class
            && method.Method.LeftOutBecause is { } reason
            && !CoversAsAccessor(entry, method))
        {
            return reason;
        }

        barrier ??= method.Metadata.Has<NoInterceptAttribute>() ? AppendedBarrier(method.Metadata, entry) : null;
        return barrier is not null && !Mandatory.IsOn(method, entry) ? $"of {barrier}"
            : method.Metadata.OverriderOf(entry) is { } nearer ? $"{nearer} is nearer"
            : null;
    }

    // A rule that appends [NoIntercept] means it, even though what is written on the class is nearer.
    private static MetadataEntry? AppendedBarrier(Metadata metadata, MetadataEntry entry) =>
        metadata.Entries.FirstOrDefault(other =>
            other is { Attribute: NoInterceptAttribute, Origin: MetadataOrigin.Rule }
            && other.Site != entry.Site
            && (entry.Origin == MetadataOrigin.Rule || entry.Level < other.Level));

    /// <summary>
    /// A marker that applies, the parameter that carries it if one does, and how many sites away it is written.
    /// </summary>
    public sealed record Use(MetadataEntry Entry, ParameterInfo? Parameter, int Distance);
}
