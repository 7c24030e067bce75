using Autofac.Core;

namespace Interception.Autofac;

/// <summary>Answers the core's questions about one Autofac registry.</summary>
internal sealed class AutofacAdapter(RegistryScan scan) : IContainerAdapter
{
    public RegistryScan Scan => scan;

    public IReadOnlyList<Registration> Registrations => field ??= [.. ListRegistrations()];

    public Registration? Find(Type service) => Find(new TypedService(service));

    public IEnumerable<Registration> FindAll(Type service) =>
        scan.Registry.RegistrationsFor(new TypedService(service)).Select(Describe);

    public Registration? FindComponent(Type component) =>
        Find(component) ?? Find(ComponentSource.ServiceFor(component));

    public AutofacRegistration Describe(IComponentRegistration registration) =>
        new(RegistrationKinds.Original(registration), scan.Seen);

    private AutofacRegistration? Find(Service service) =>
        scan.Registry.TryGetRegistration(service, out var found) ? Describe(found) : null;

    private IEnumerable<Registration> ListRegistrations()
    {
        var generics = OpenGeneric.ClassesAndDecoratorsOf(scan.Registry);
        var modules = scan.Own.SelectMany(registration => ModuleRegistration.ListedBy(registration.Metadata));
        var open = generics.Select(generic => new OpenGenericRegistration(generic));
        return [.. scan.Own.Select(Describe), .. open, .. modules];
    }
}
