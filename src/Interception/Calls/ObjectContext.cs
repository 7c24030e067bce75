namespace Interception;

/// <summary>What a container gives one object for its calls to run with.</summary>
/// <param name="Services">The scope that owns the object.</param>
/// <param name="Components">The interceptors, guards and pipes that the container has built for it.</param>
/// <param name="Identity">The registration that has made it. Null if none has.</param>
internal readonly record struct ObjectContext(
    IServiceProvider Services, object?[] Components, RegistrationIdentity? Identity = null);
