using System.Reflection;

namespace Interception;

/// <summary>A method as a rule sees it.</summary>
public sealed class ScannedMethod
{
    private readonly Lazy<Metadata> _metadata;

    internal ScannedMethod(ScannedClass owner, ClassMethod method, Lazy<Metadata> metadata)
    {
        Class = owner;
        Method = method;
        _metadata = metadata;
    }

    /// <summary>The method's name.</summary>
    public string Name => Info.Name;

    /// <summary>The method as it is written on the real class.</summary>
    public MethodInfo Info => Method.Info;

    /// <summary>The class that has the method, perhaps by inheritance.</summary>
    public ScannedClass Class { get; }

    /// <summary>The attributes of the method and of its class, with what earlier rules appended.</summary>
    public Metadata Metadata => _metadata.Value;

    internal ClassMethod Method { get; }
}
