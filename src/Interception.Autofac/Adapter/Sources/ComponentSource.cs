using Autofac;
using Autofac.Builder;
using Autofac.Core;
using Autofac.Core.Registration;

namespace Interception.Autofac;

/// <summary>
/// Supplies the interceptors, guards and pipes that have no registration of their own, once per scope. They go under a
/// private kind of service, so nothing else in the container can tell that they are there.
/// </summary>
internal sealed class ComponentSource : IRegistrationSource, IPerScopeRegistrationSource
{
    public bool IsAdapterForIndividualComponents => false;

    public static Service ServiceFor(Type component) => new ComponentService(component);

    public static object Resolve(IComponentContext context, Type component) =>
        context.TryResolve(component, out var registered) ? registered : context.ResolveService(ServiceFor(component));

    public IEnumerable<IComponentRegistration> RegistrationsFor(
        Service service, Func<Service, IEnumerable<ServiceRegistration>> registrationAccessor) =>
        service is ComponentService { Type: { IsAbstract: false } type } && type.GetConstructors().Length > 0
            ? [RegistrationBuilder.ForType(type).As(service).InstancePerLifetimeScope().CreateRegistration()]
            : [];

    private sealed class ComponentService(Type type) : Service
    {
        public Type Type => type;

        public override string Description => Names.Full(type);

        public override bool Equals(object? obj) => obj is ComponentService other && other.Type == type;

        public override int GetHashCode() => type.GetHashCode();
    }
}
