using Autofac.Core;
using Autofac.Core.Registration;

namespace Interception.Autofac;

/// <summary>
/// Marks the registrations that a module makes by hand as that module's, and remembers what they cover.
/// </summary>
internal sealed class MemberRecorder
{
    private const string OpenGenerics = "Autofac.Features.OpenGenerics";

    private readonly IComponentRegistryServices _registry;
    private readonly HashSet<object> _seenGenerics = [];
    private readonly HashSet<IRegistrationSource> _genericSources = [];
    private readonly HashSet<Service> _services = [];
    private readonly Dictionary<Type, List<HandWritten>> _byClass = [];
    private LoadedModule? _current;

    public MemberRecorder(IComponentRegistryBuilder registry)
    {
        _registry = RegistryScan.Of(registry).Registry;
        registry.Registered += (_, e) =>
        {
            var registration = e.ComponentRegistration;
            if (_current is not null && !RegistrationKinds.IsFromParent(registration))
            {
                var source = RegistrationKinds.SourceOf(registration);
                Note(registration.Activator.LimitType, registration.Metadata, [.. registration.Services], source);
            }
        };
        registry.RegistrationSourceAdded += (_, e) =>
        {
            if (_current is { IsFeature: true } && e.RegistrationSource.GetType().Namespace == OpenGenerics)
            {
                _genericSources.Add(e.RegistrationSource);
            }
        };
    }

    /// <summary>
    /// Runs <paramref name="register"/>, whose registrations belong to <paramref name="owner"/>, or to no module.
    /// </summary>
    public void Record(LoadedModule? owner, Action register)
    {
        NoteGenerics();
        var outer = _current;
        _current = owner;
        register();
        NoteGenerics();
        _current = outer;
    }

    /// <summary>
    /// Makes hand-written open generics win over those that globs have registered later. An open generic cannot be told
    /// to preserve defaults, so this reorders Autofac's registration sources.
    /// </summary>
    public void PreferHandWrittenGenerics() =>
        AutofacInternals.SetSources(_registry, AutofacInternals.SourcesOf(_registry).OrderBy(_genericSources.Contains));

    /// <summary>Whether a module has registered the service by hand.</summary>
    public bool Covers(Type service) => _services.Contains(new TypedService(service));

    /// <summary>The hand-written registrations that make the class, or are exposed as it.</summary>
    public IEnumerable<HandWritten> For(Type type) => _byClass.GetValueOrDefault(type) ?? [];

    // Open generics raise no event that tells their class.
    private void NoteGenerics()
    {
        foreach (var (type, data) in OpenGeneric.ClassesAndDecoratorsOf(_registry))
        {
            if (_seenGenerics.Add(data) && _current is not null)
            {
                Note(type, data.Metadata, [.. data.Services], ProvidedBy.Type);
            }
        }
    }

    private void Note(Type type, IDictionary<string, object?> metadata, Service[] services, ProvidedBy source)
    {
        metadata[IModuleMember.Key] = new Membership(_current!, MemberRole.HandWritten);
        _services.UnionWith(services);
        var exposed = services.OfType<TypedService>().Select(service => service.ServiceType).ToArray();
        foreach (var covered in exposed.Append(type).Distinct())
        {
            _byClass.TryAdd(covered, []);
            _byClass[covered].Add(new(_current!, exposed, source));
        }
    }

    internal sealed record HandWritten(LoadedModule Module, Type[] Services, ProvidedBy Source);
}
