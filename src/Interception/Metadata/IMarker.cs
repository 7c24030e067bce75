namespace Interception;

/// <summary>An attribute that names behaviour, for the little that metadata has to know of markers.</summary>
internal interface IMarker
{
    /// <summary>Whether the method must not run without this marker.</summary>
    bool IsMandatoryOn(ScannedMethod method, MetadataEntry entry);
}
