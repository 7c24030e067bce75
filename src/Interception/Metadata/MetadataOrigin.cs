namespace Interception;

/// <summary>How an attribute came to a class, method or parameter.</summary>
public enum MetadataOrigin
{
    /// <summary>The attribute is written there.</summary>
    Declared,

    /// <summary>The attribute is written on a base class, or on a method that this one overrides.</summary>
    Inherited,

    /// <summary>The attribute is written on an interface, or on an interface method that this one implements.</summary>
    Interface,

    /// <summary>A rule has appended the attribute.</summary>
    Rule,
}
