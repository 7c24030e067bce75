namespace Interception.Autofac;

/// <summary>
/// Imports the feature modules and plain Autofac modules that match, in the order of their full names.
/// </summary>
/// <param name="globs">Globs such as <c>Features/**</c>.</param>
[AttributeUsage(AttributeTargets.Class, AllowMultiple = true)]
public sealed class AutoModulesAttribute(params string[] globs) : ModuleGlobAttribute(globs);
