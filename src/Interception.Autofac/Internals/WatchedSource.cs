using Autofac;
using Autofac.Core;
using Autofac.Core.Registration;

namespace Interception.Autofac;

/// <summary>
/// Shows the scan each registration that a source makes, before Autofac gets it. If it has several services, Autofac
/// 9.3.3 builds its pipeline first and announces it afterwards, when it is too late to intercept it.
/// </summary>
internal class WatchedSource(IRegistrationSource inner, Action<IComponentRegistration> watch) : IRegistrationSource
{
    private readonly IRegistrationSource _inner = inner;

    public bool IsAdapterForIndividualComponents => _inner.IsAdapterForIndividualComponents;

    public static IRegistrationSource Unwrap(IRegistrationSource source) => (source as WatchedSource)?._inner ?? source;

    public static void WatchAll(IComponentRegistryServices tracker, Action<IComponentRegistration> watch)
    {
        AutofacInternals.SetSources(tracker, AutofacInternals.SourcesOf(tracker).Select(Unwrap).Select(Watch));

        IRegistrationSource Watch(IRegistrationSource source) =>
            GivesOneService(source) ? source
            : source is IPerScopeRegistrationSource ? new PerScope(source, watch)
            : new WatchedSource(source, watch);
    }

    public IEnumerable<IComponentRegistration> RegistrationsFor(
        Service service, Func<Service, IEnumerable<ServiceRegistration>> registrationAccessor)
    {
        foreach (var registration in _inner.RegistrationsFor(service, registrationAccessor))
        {
            watch(registration);
            yield return registration;
        }
    }

    public override string? ToString() => _inner.ToString();

    private static bool GivesOneService(IRegistrationSource source) =>
        source.GetType().Assembly == typeof(ContainerBuilder).Assembly
        && source.GetType().Namespace is not ("Autofac.Features.OpenGenerics"
            or "Autofac.Features.LightweightAdapters"
            or "Autofac.Features.ResolveAnything");

    private sealed class PerScope(IRegistrationSource inner, Action<IComponentRegistration> watch)
        : WatchedSource(inner, watch), IPerScopeRegistrationSource;
}
