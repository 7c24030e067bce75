namespace Interception;

/// <summary>
/// Keeps away the markers that a method or class would get from further off: from its class, a base, an interface or a
/// rule. A marker written next to this attribute still runs, and so does every guard.
/// </summary>
[AttributeUsage(AttributeTargets.Class | AttributeTargets.Method)]
public sealed class NoInterceptAttribute : Attribute;
