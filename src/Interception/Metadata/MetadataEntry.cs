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
        AsWritten = this;
    }

    /// <summary>
    /// The attribute, with its settings. For a marker that the options have changed, the changed copy.
    /// </summary>
    public Attribute Attribute { get; }

    /// <summary>What the attribute was put on.</summary>
    public MetadataLevel Level => Site.Level;

    /// <summary>How the attribute got here.</summary>
    public MetadataOrigin Origin => Site.Origin;

    /// <summary>The class, interface or method in whose source it is written. Null when a rule appended it.</summary>
    public MemberInfo? WrittenOn => Site.Member;

    /// <summary>The class or interface in whose source it is written. Not for an entry that a rule appended.</summary>
    internal Type WrittenIn => WrittenOn as Type ?? WrittenOn!.DeclaringType!;

    /// <summary>The composite, as written, that the attribute was expanded from. Otherwise null.</summary>
    public CompositeAttribute? Composite { get; }

    internal MetadataSite Site { get; }

    /// <summary>
    /// The uses of the same type that composites at this site brought after this one, and that are not in the metadata.
    /// </summary>
    internal MetadataEntry[] Displaced { get; set; } = [];

    /// <summary>The entry before the options changed its marker. Any other entry is its own.</summary>
    internal MetadataEntry AsWritten { get; private init; }

    /// <summary>Whether the options have turned the marker off.</summary>
    internal bool IsDisabled { get; private init; }

    /// <summary>
    /// Whether a rule, a composite or an <c>Apply</c> has brought it, so that reflection does not show it.
    /// </summary>
    internal bool IsUnwritten => Origin == MetadataOrigin.Rule || Composite is not null || Site.IsApplied;

    /// <summary>The attribute in words, without its place: <c>[Log] through [UseCase]</c>.</summary>
    internal string Label =>
        Names.Attribute(Attribute.GetType())
        + (Changes is null ? "" : $" ({Changes})")
        + (Composite is null ? "" : $" through {Names.Attribute(Composite.GetType())}");

    private string? Changes { get; init; }

    /// <summary>The attribute and its place in words: <c>[CatchError] on the class</c>.</summary>
    public override string ToString() => $"{Label} {Site}";

    /// <summary>An entry for the same place, with a copy of the marker that the options have changed.</summary>
    /// <param name="copy">The changed marker.</param>
    /// <param name="changes">Each change and its source in words, for plans and problems.</param>
    /// <param name="isDisabled">Whether the marker is turned off.</param>
    internal MetadataEntry Changed(Attribute copy, string changes, bool isDisabled) =>
        new(copy, Site, Composite)
        {
            AsWritten = this,
            Displaced = Displaced,
            Changes = changes,
            IsDisabled = isDisabled,
        };
}
