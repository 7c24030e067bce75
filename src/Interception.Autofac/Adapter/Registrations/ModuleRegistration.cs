namespace Interception.Autofac;

/// <summary>A feature module in the core's terms.</summary>
internal sealed class ModuleRegistration(object instance, DiscoveredModule module) : Registration
{
    /// <summary>The metadata key under which one registration of a registry lists its modules.</summary>
    public const string Key = "__InterceptionModules";

    public override Type DeclaredType => module.Type;

    public override Type[] Services => [];

    public override ProvidedBy ProvidedBy => ProvidedBy.Instance;

    public override Lifetime Lifetime => Lifetime.Singleton;

    public override RegistrationRole Role => RegistrationRole.Module;

    public override DiscoveredModule Module => module;

    public override Type RegisteredBy => module.Type;

    protected override object Identity => module;

    public static IEnumerable<ModuleRegistration> ListedBy(IDictionary<string, object?> metadata) =>
        metadata.TryGetValue(Key, out var modules) ? (IEnumerable<ModuleRegistration>)modules! : [];

    public override object Resolve(IServiceProvider provider) => instance;
}
