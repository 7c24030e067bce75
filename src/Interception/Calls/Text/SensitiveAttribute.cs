namespace Interception;

/// <summary>
/// Keeps a value out of what <c>[Log]</c> writes and <see cref="Arguments.Format()"/> gives. Put it on a parameter or a
/// return value, or on a type or one of its members, which masks every value of that type.
/// </summary>
[AttributeUsage(
    AttributeTargets.Parameter | AttributeTargets.ReturnValue
    | AttributeTargets.Class | AttributeTargets.Struct | AttributeTargets.Property | AttributeTargets.Field)]
public sealed class SensitiveAttribute : Attribute;
