using System.Diagnostics;
using System.Reflection;

namespace Interception.DependencyInjection;

/// <summary>
/// What is supplied without a descriptor: one of the container's own services, or an interceptor, guard or pipe that
/// nothing registers.
/// </summary>
internal sealed class UndescribedService(Type type, RegistrationRole role) : Registration
{
    public override Type DeclaredType => type;

    public override Type[] Services => [type];

    public override ProvidedBy ProvidedBy => role == RegistrationRole.Plumbing ? ProvidedBy.Instance : ProvidedBy.Type;

    public override Lifetime Lifetime => Lifetime.Scoped;

    public override RegistrationRole Role => role;

    public override ConstructorInfo[] Constructors =>
        role == RegistrationRole.Plumbing ? [] : WovenClass.WithoutTwins(type.GetConstructors());

    protected override object Identity => type;

    public override object Resolve(IServiceProvider provider) =>
        throw new UnreachableException("Discovery lists only what has a descriptor.");
}
