using System.Reflection;
using Microsoft.AspNetCore.Mvc.Routing;

namespace Interception.AspNetCore;

/// <summary>
/// What rules and composites have added to one class, method or parameter, and reflection does not show.
/// </summary>
internal sealed class AddedAttributes(Metadata metadata, MetadataLevel level)
{
    private readonly List<MetadataEntry> _added =
        [.. metadata.Entries.Where(entry => entry.Level == level && entry.IsUnwritten && IsInForce(entry, metadata))];

    public bool IsEmpty => _added.Count == 0;

    /// <summary>
    /// The attributes of <paramref name="member"/> as if the added ones were written: a rule's first, a composite's in
    /// its place.
    /// </summary>
    public object[] On(ICustomAttributeProvider member, bool inherit)
    {
        var written = member.GetCustomAttributes(inherit);

        // MVC looks for routes one level at a time, and goes on to the real base class if it finds none here.
        var addedHere = _added.Where(entry => entry.Origin != MetadataOrigin.Inherited)
            .Select(entry => entry.Attribute);
        var hasOwnRoute = written.Concat(addedHere).Any(found => found is IRouteTemplateProvider);
        return
        [
            .. _added
                .Where(entry => inherit || !hasOwnRoute || entry.Origin != MetadataOrigin.Inherited)
                .Select(entry => (Index: PlaceAmong(written, entry), Item: (object)entry.Attribute))
                .Concat(written.Index())
                .OrderBy(found => found.Index)
                .Select(found => found.Item),
        ];
    }

    private static int PlaceAmong(object[] written, MetadataEntry added) => added.Origin == MetadataOrigin.Rule
        ? -1
        : Array.FindIndex(written, other => other.GetType() == added.Composite?.GetType());

    // Of an attribute that may be there once, the nearest counts.
    private static bool IsInForce(MetadataEntry entry, Metadata metadata)
    {
        var type = entry.Attribute.GetType();
        return AttributeUsages.IsRepeatable(type) || entry == metadata.Entries.First(other =>
            other.Level == entry.Level && other.Attribute.GetType() == type && IsSeenByMvc(other));
    }

    private static bool IsSeenByMvc(MetadataEntry entry) =>
        entry.Origin != MetadataOrigin.Interface || entry.Composite is not null;
}
