namespace Interception.Autofac;

/// <summary>An attribute that finds classes for a <see cref="FeatureModule"/> in the module's assembly.</summary>
/// <remarks>
/// A pattern matches a class's namespace and name, relative to the module's namespace unless it starts with <c>/</c>.
/// <c>*</c> is any text within one part and <c>**</c> is any number of parts, which are separated by <c>/</c>, <c>\</c>
/// or <c>.</c>. A pattern that matches nothing is a problem at start-up.
/// </remarks>
[AttributeUsage(AttributeTargets.Class, AllowMultiple = true)]
public abstract class ModuleGlobAttribute : Attribute
{
    private protected ModuleGlobAttribute(string[] globs) => Globs = [.. globs ?? []];

    /// <summary>The patterns. A class has to match one of them.</summary>
    public IReadOnlyList<string> Globs { get; }

    /// <summary>Patterns for the classes that this attribute leaves out.</summary>
    public string[] Exclude { get; set => field = value ?? []; } = [];
}
