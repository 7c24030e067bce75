using System.Reflection;

namespace Interception;

/// <summary>
/// Put it on a marker's own class. Written on a class or an interface, that marker then covers the getters and setters
/// of its public properties as well as its methods. Use <see cref="MarkerContext.Skip"/> for those that it does not
/// want.
/// </summary>
[AttributeUsage(AttributeTargets.Class)]
public sealed class CoversAccessorsAttribute : Attribute
{
    internal static bool IsOn(MetadataEntry entry) =>
        entry is { Level: MetadataLevel.Class, Attribute: MarkerAttribute marker }
        && marker.GetType().IsDefined(typeof(CoversAccessorsAttribute));
}
