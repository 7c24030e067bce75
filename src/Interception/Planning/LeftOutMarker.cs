namespace Interception;

/// <summary>A marker that is in a method's metadata but does not run on it.</summary>
public sealed class LeftOutMarker
{
    internal LeftOutMarker(MetadataEntry marker, string reason)
    {
        Marker = marker;
        Reason = reason;
    }

    /// <summary>The marker, and where it came from.</summary>
    public MetadataEntry Marker { get; }

    /// <summary>Completes the sentence "It is left out because …".</summary>
    public string Reason { get; }

    /// <summary>Whether the method must not run without it.</summary>
    internal bool IsMandatory { get; init; }

    /// <summary>The marker and the reason in words.</summary>
    public override string ToString() => $"{Marker} is left out because {Reason}";
}
