namespace Interception.Caching;

/// <summary>Where one call's entry is kept, and what evicts it.</summary>
/// <param name="Key">What the entry is read and stored under.</param>
/// <param name="KeyWithoutSerializers">
/// The key on a node that has no serializer for the arguments. Null if there is no such other key.
/// </param>
/// <param name="Tags">The call's tags, in the order that the marker lists them.</param>
internal readonly record struct CallAddress(string Key, string? KeyWithoutSerializers, Tag[] Tags);
