namespace Interception.Caching;

/// <summary>
/// Leaves a parameter out of the key of <see cref="CacheAttribute"/>, so that calls which differ only there share an
/// entry. A <see cref="CancellationToken"/> is left out without it.
/// </summary>
[AttributeUsage(AttributeTargets.Parameter)]
public sealed class NotInKeyAttribute : Attribute;
