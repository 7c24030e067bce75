namespace Interception.Autofac;

/// <summary>An attribute of another package that acts on the feature module that carries it.</summary>
internal interface IModuleExtension
{
    /// <summary>
    /// Called once in a container: after the module's imports have loaded, and before its own registrations.
    /// </summary>
    void Apply(ModuleContext context);
}
