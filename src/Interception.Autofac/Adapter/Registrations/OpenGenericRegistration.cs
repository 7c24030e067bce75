using System.Diagnostics;

namespace Interception.Autofac;

/// <summary>An open generic class or decorator in the core's terms.</summary>
internal sealed class OpenGenericRegistration(OpenGeneric generic) : Registration
{
    public override Type DeclaredType => generic.Type;

    public override Type[] Services => RegistrationKinds.TypesOf(generic.Data.Services);

    public override ProvidedBy ProvidedBy => ProvidedBy.Type;

    public override Lifetime Lifetime => RegistrationKinds.LifetimeOf(generic.Data.Sharing, generic.Data.Lifetime);

    public override RegistrationRole Role =>
        RegistrationKinds.OwnRoleOf(generic.Type, generic.Data.Services) ?? RegistrationRole.Service;

    public override DiscoveredModule? Module => IModuleMember.Of(generic.Data.Metadata)?.Module;

    public override Type? RegisteredBy => IModuleMember.Of(generic.Data.Metadata)?.RegisteredBy;

    protected override object Identity => generic.Data;

    public override object Resolve(IServiceProvider provider) =>
        throw new UnreachableException("Discovery refuses to resolve an open generic.");
}
