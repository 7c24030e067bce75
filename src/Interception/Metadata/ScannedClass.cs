namespace Interception;

/// <summary>A class as a rule sees it.</summary>
public sealed class ScannedClass
{
    internal ScannedClass(Type type, Metadata metadata)
    {
        Type = type;
        Metadata = metadata;
    }

    /// <summary>The class's name, without its namespace.</summary>
    public string Name => Names.Short(Type);

    /// <summary>The real class.</summary>
    public Type Type { get; }

    /// <summary>The class's attributes, with what earlier rules appended.</summary>
    public Metadata Metadata { get; }
}
