namespace Interception;

/// <summary>Where a class's instances come from.</summary>
public enum ProvidedBy
{
    /// <summary>The container constructs them.</summary>
    Type,

    /// <summary>A factory makes them. Only its declared type is known.</summary>
    Factory,

    /// <summary>One was handed to the container.</summary>
    Instance,
}
