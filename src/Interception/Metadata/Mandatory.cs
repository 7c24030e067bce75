namespace Interception;

/// <summary>
/// Tells which markers a method must not run without: guards, and any other whose <c>Configure</c> sets
/// <c>IsMandatory</c>. A planned step carries the answer. This asks the marker where there is no plan.
/// </summary>
internal static class Mandatory
{
    public static bool IsOn(ScannedMethod method, MetadataEntry entry) =>
        entry.Attribute is IMarker marker && marker.IsMandatoryOn(method, entry);

    /// <summary>Whether the marker is mandatory on any method of the class that has it.</summary>
    public static bool IsIn(ClassMetadata metadata, MetadataEntry entry)
    {
        var carriers = metadata.Methods
            .Where(method => method.Method.LeftOutBecause is null || entry.Level != MetadataLevel.Class)
            .Where(method => method.Metadata.Parameters.Prepend(method.Metadata).Any(place => place.Holds(entry)));
        return carriers.DefaultIfEmpty(StandIn(metadata.Class)).Any(method => IsOn(method, entry));
    }

    /// <summary>Whether a marker that stands on no class or method, such as one of an endpoint, is mandatory.</summary>
    public static bool Is(Attribute marker)
    {
        var site = new MetadataSite(MetadataLevel.Class, MetadataOrigin.Declared, typeof(object));
        var entry = new MetadataEntry(marker, site, composite: null);
        return IsOn(StandIn(new(typeof(object), new([entry]))), entry);
    }

    // A marker can only be configured for a method, and every class has this one.
    private static ScannedMethod StandIn(ScannedClass owner) =>
        new(owner, new(typeof(object).GetMethod(nameof(ToString))!), new(owner.Metadata));
}
