using System.Reflection;

namespace Interception;

/// <summary>An attribute, and where it came from.</summary>
public sealed class MetadataEntry
{
    internal MetadataEntry(Attribute attribute, MetadataSite site, CompositeAttribute? composite)
    {
        Attribute = attribute;
        Site = site;
        Composite = composite;
    }

    /// <summary>The attribute, with its settings.</summary>
    public Attribute Attribute { get; }

    /// <summary>What the attribute was put on.</summary>
    public MetadataLevel Level => Site.Level;

    /// <summary>How the attribute got here.</summary>
    public MetadataOrigin Origin => Site.Origin;

    /// <summary>The class, interface or method in whose source it is written. Null when a rule appended it.</summary>
    public MemberInfo? WrittenOn => Site.Member;

    /// <summary>The composite, as written, that the attribute was expanded from. Otherwise null.</summary>
    public CompositeAttribute? Composite { get; }

    internal MetadataSite Site { get; }

    /// <summary>The uses of the same type that composites at this site brought after this one, and that are not in the metadata.</summary>
    internal MetadataEntry[] Displaced { get; set; } = [];

    /// <summary>The attribute in words, without its place: <c>[Log] through [UseCase]</c>.</summary>
    internal string Label => Names.Attribute(Attribute.GetType()) + (Composite is null ? "" : $" through {Names.Attribute(Composite.GetType())}");

    /// <summary>The attribute and its place in words: <c>[CatchError] on the class</c>.</summary>
    public override string ToString() => $"{Label} {Site}";
}
