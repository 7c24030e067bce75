namespace Interception.Caching;

/// <summary>
/// Adds to every key of <see cref="CacheAttribute"/> something that results depend on and that is no argument, such as
/// the tenant or the user. Register any number. They come from the scope that owns the cached service.
/// </summary>
/// <remarks>
/// A cached class whose objects answer differently implements it itself. That adds to its own keys, and needs no
/// registration.
/// </remarks>
public interface ICacheKeyContributor
{
    /// <summary>Called for each call, in the caller's context. If it throws, the call fails.</summary>
    /// <returns>Calls share an entry only if this is the same. Null is a value like any other.</returns>
    string? GetKeyPart();
}
