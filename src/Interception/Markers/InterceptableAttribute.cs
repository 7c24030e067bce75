namespace Interception;

/// <summary>
/// Has the build step prepare a class that carries no marker, so that a rule can intercept it. Put it on the class, or
/// on the assembly with a glob: <c>[assembly: Interceptable("Shop.Services.**")]</c>.
/// </summary>
[AttributeUsage(AttributeTargets.Class | AttributeTargets.Assembly, AllowMultiple = true)]
public sealed class InterceptableAttribute : Attribute
{
    /// <summary>Covers the class that carries the attribute.</summary>
    public InterceptableAttribute()
    {
    }

    /// <summary>Covers the classes of this assembly whose full name matches <paramref name="glob"/>.</summary>
    /// <param name="glob">
    /// A namespace and class name, where <c>*</c> stands for any text in one part and <c>**</c> for any parts.
    /// </param>
    public InterceptableAttribute(string glob) => Glob = glob;

    /// <summary>The glob, when the attribute is on an assembly.</summary>
    public string? Glob { get; }
}
