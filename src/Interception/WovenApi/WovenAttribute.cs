namespace Interception;

/// <summary>
/// Has the build step weave the class and its subclasses, in a project of either mode. Their objects then need no
/// proxy, and their markers also run on those that a framework or a factory makes.
/// </summary>
[AttributeUsage(AttributeTargets.Class)]
public sealed class WovenAttribute : Attribute;
