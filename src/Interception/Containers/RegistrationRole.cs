namespace Interception;

/// <summary>What a registration is to the application.</summary>
internal enum RegistrationRole
{
    Service,

    /// <summary>One that a module has registered as a controller.</summary>
    Controller,

    Decorator,

    /// <summary>A feature module itself.</summary>
    Module,

    /// <summary>Part of the container, such as the current scope.</summary>
    Plumbing,
}
