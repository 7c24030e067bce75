using System.Reflection;

namespace Interception;

/// <summary>
/// Tells a <see cref="CallObserver"/> that a guard, or any other marker that is mandatory, is about to run.
/// </summary>
public sealed class GuardAsked
{
    internal GuardAsked(MetadataEntry marker, Type targetType, MethodInfo method)
    {
        Marker = marker;
        TargetType = targetType;
        Method = method;
    }

    /// <summary>The guard's attribute, and where it came from.</summary>
    public MetadataEntry Marker { get; }

    /// <summary>The real class of the guarded object.</summary>
    public Type TargetType { get; }

    /// <summary>The guarded method, as it is written on the real class.</summary>
    public MethodInfo Method { get; }
}
