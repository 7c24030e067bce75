namespace Interception.Autofac;

/// <summary>
/// Keeps a container's set-up in its builder's properties, which modules share and child scopes inherit.
/// </summary>
internal sealed class SetupProperty(IDictionary<string, object?> owner, ContainerSetup setup)
{
    private static readonly string Key = typeof(SetupProperty).FullName!;

    private IDictionary<string, object?> Owner => owner;

    private ContainerSetup Setup => setup;

    /// <summary>The set-up of the builder, or else of the nearest enclosing scope that has one.</summary>
    public static ContainerSetup? Find(IDictionary<string, object?> properties) => Read(properties)?.Setup;

    /// <summary>
    /// The set-up of that very builder, which is added if there is only an enclosing scope's, or none.
    /// </summary>
    public static ContainerSetup OwnedBy(IDictionary<string, object?> properties)
    {
        var inherited = Read(properties);
        if (inherited?.Owner == properties)
        {
            return inherited.Setup;
        }

        var own = inherited?.Setup.Extend() ?? new ContainerSetup(BuiltInChecks.All);
        properties[Key] = new SetupProperty(properties, own);
        return own;
    }

    private static SetupProperty? Read(IDictionary<string, object?> properties) =>
        properties.TryGetValue(Key, out var found) ? (SetupProperty?)found : null;
}
