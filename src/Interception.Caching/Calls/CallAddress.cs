namespace Interception.Caching;

/// <summary>Where one call's entry is kept, and what evicts it.</summary>
/// <param name="Key">What the entry is read and stored under.</param>
/// <param name="KeyWithoutSerializers">Where a node that has no serializer for the arguments keeps it, if that is elsewhere.</param>
/// <param name="Tags">In the order of the marker.</param>
internal readonly record struct CallAddress(string Key, string? KeyWithoutSerializers, Tag[] Tags);
