namespace Interception.Autofac;

/// <summary>
/// Lets every module take what this one exports, without importing it. It still has to be registered or imported once.
/// </summary>
[AttributeUsage(AttributeTargets.Class)]
public sealed class GlobalAttribute : Attribute;
