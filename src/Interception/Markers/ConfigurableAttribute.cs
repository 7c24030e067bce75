namespace Interception;

/// <summary>
/// Opens a marker to <see cref="InterceptionOptions.Bind"/>. On a property, it lets configuration set that property.
/// On the marker's class, it lets configuration turn the marker off with <c>Enabled</c>.
/// </summary>
/// <remarks>
/// The property is public and has a setter. Its type is a number, <see cref="bool"/>, <see cref="string"/>,
/// <see cref="TimeSpan"/> or an enum. A use of the marker that is mandatory can never be changed.
/// </remarks>
[AttributeUsage(AttributeTargets.Class | AttributeTargets.Property)]
public sealed class ConfigurableAttribute : Attribute;
