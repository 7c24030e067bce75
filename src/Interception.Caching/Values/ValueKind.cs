namespace Interception.Caching;

/// <summary>The byte before each value whose declared type leaves room for null or for another type.</summary>
internal enum ValueKind : byte
{
    Null = 0,

    /// <summary>An object of the declared type follows.</summary>
    Declared = 1,

    /// <summary>The number of another type follows, then its fingerprint if it is new, and then the object.</summary>
    OtherType = 2,

    /// <summary>The number of an object that came earlier follows. Objects are numbered as they end.</summary>
    Repeated = 3,
}
