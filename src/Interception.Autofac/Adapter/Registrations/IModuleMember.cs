namespace Interception.Autofac;

/// <summary>
/// What a module leaves in the metadata of a registration that it makes. The closed forms of an open generic share it.
/// </summary>
internal interface IModuleMember
{
    // Two underscores, as on the keys that Autofac keeps there for itself.
    const string Key = "__InterceptionModule";

    /// <summary>Null if the module is a plain one.</summary>
    DiscoveredModule? Module { get; }

    Type RegisteredBy { get; }

    RegistrationRole Role { get; }

    static IModuleMember? Of(IDictionary<string, object?> metadata) =>
        metadata.TryGetValue(Key, out var found) ? found as IModuleMember : null;
}
