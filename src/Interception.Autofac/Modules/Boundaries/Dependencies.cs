using System.Reflection;
using Autofac;
using Autofac.Core;
using Autofac.Core.Activators.Reflection;
using Autofac.Features.Indexed;
using Autofac.Features.Metadata;
using Autofac.Features.OwnedInstances;

namespace Interception.Autofac;

/// <summary>Tells which registrations a class's constructor would get, without building any.</summary>
internal sealed class Dependencies
{
    private static readonly Type[] Wrappers =
        [typeof(Lazy<>), typeof(Lazy<,>), typeof(Owned<>), typeof(Meta<>), typeof(Meta<,>)];
    private static readonly Type[] Collections =
    [
        typeof(IEnumerable<>), typeof(ICollection<>), typeof(IList<>),
        typeof(IReadOnlyCollection<>), typeof(IReadOnlyList<>),
    ];

    private readonly IComponentRegistryServices _registry;
    private readonly ILookup<Type, (IComponentRegistration Registration, Service Service)> _written;
    private readonly ILookup<Type, OpenGeneric> _generics;

    public Dependencies(RegistryScan scan)
    {
        var scans = new List<RegistryScan>();
        for (var level = scan; level is not null; level = level.Parent)
        {
            scans.Insert(0, level);
        }

        _registry = scan.Registry;
        _written = scans.SelectMany(level => level.Own)
            .SelectMany(
                registration => registration.Services.Where(service => service is TypedService or KeyedService),
                (registration, service) => (registration, service))
            .ToLookup(pair => ((IServiceWithType)pair.service).ServiceType);
        _generics = scans.SelectMany(level => OpenGeneric.ClassesOf(level.Registry))
            .SelectMany(
                generic => generic.Data.Services.OfType<TypedService>(),
                (generic, service) => (generic, service))
            .ToLookup(pair => pair.service.ServiceType, pair => pair.generic);
    }

    /// <summary>
    /// What a registration's constructor takes. Nothing for a lambda or an instance, whose needs cannot be seen.
    /// </summary>
    public IEnumerable<Need> Of(IComponentRegistration registration) =>
        registration.Activator is ReflectionActivator activator
            ? NeedsOf(Candidates(activator), AutofacInternals.OwnParametersOf(activator))
            : [];

    public IEnumerable<Need> OfOpenGeneric(Type type) => NeedsOf(WovenClass.WithoutTwins(type.GetConstructors()), []);

    private static ConstructorInfo[] Candidates(ReflectionActivator activator)
    {
        var (constructors, chooser) = SubclassSelector.OriginalsOf(activator);
        if (constructors.Length == 1 || chooser is MostParametersConstructorSelector)
        {
            return constructors;
        }

        // UsingConstructor's selector decides by the signature alone. What any other will choose is not known yet.
        if (chooser is not MatchingSignatureConstructorSelector selector)
        {
            return [];
        }

        const BindingFlags All = BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic;
        var binders = activator.LimitType.GetConstructors(All).Select(found => new ConstructorBinder(found));
        return [selector.SelectConstructorBinder([.. binders]).Constructor];
    }

    private static object? KeyOf(ParameterInfo parameter) => parameter.CustomAttributes
        .Where(data => data.AttributeType.Name is "KeyFilterAttribute" or "FromKeyedServicesAttribute")
        .SelectMany(data => data.ConstructorArguments)
        .Select(key => key.ArgumentType.IsEnum ? Enum.ToObject(key.ArgumentType, key.Value!) : key.Value)
        .FirstOrDefault();

    private static bool IsGiven(ParameterInfo parameter, Parameter[] given)
    {
        try
        {
            return KeyOf(parameter) is null
                && Array.Exists(given, candidate => candidate.CanSupplyValue(parameter, new NoContainer(), out _));
        }
        catch (NotSupportedException)
        {
            return true;
        }
    }

    private static Service ServiceFor(Type type, object? key) =>
        key is null ? new TypedService(type) : new KeyedService(key, type);

    private static Supplier Describe(IComponentRegistration registration)
    {
        var original = RegistrationKinds.Original(registration);
        return new(original.Activator.LimitType, original.Metadata, original);
    }

    private IEnumerable<Need> NeedsOf(ConstructorInfo[] constructors, Parameter[] given)
    {
        // Autofac takes the longest constructor that it can satisfy. If none can be satisfied now, the longest counts:
        // the missing part may come from a factory's argument or a child scope.
        var candidates = constructors.Select(constructor => constructor.GetParameters())
            .OrderByDescending(parameters => parameters.Length)
            .ToList();
        var chosen = candidates.Count > 1
            ? candidates.Find(parameters => Array.TrueForAll(parameters, parameter => CanSupply(parameter, given)))
            : null;
        return (chosen ?? candidates.FirstOrDefault() ?? [])
            .Where(parameter => !IsGiven(parameter, given))
            .SelectMany(parameter => NeedsOf(parameter, parameter.ParameterType, KeyOf(parameter), wantsAll: false));
    }

    private bool CanSupply(ParameterInfo parameter, Parameter[] given) =>
        parameter.HasDefaultValue || parameter.ParameterType.ContainsGenericParameters || IsGiven(parameter, given)
        || _registry.IsRegistered(ServiceFor(parameter.ParameterType, KeyOf(parameter)));

    private IEnumerable<Need> NeedsOf(ParameterInfo parameter, Type type, object? key, bool wantsAll)
    {
        var service = ServiceFor(type, key);
        var isRegisteredAsSuch = _written[type].Any(written => written.Service == service);
        if (!isRegisteredAsSuch && NeedsBehindRelationship(parameter, type, key, wantsAll) is { } needs)
        {
            return needs;
        }

        return SuppliersOf(service, type, wantsAll).Select(supplier => new Need(parameter, type, supplier, wantsAll));
    }

    /// <summary>
    /// What Autofac would put into a collection, wrapper, factory or index that it makes itself. Null for any other
    /// type.
    /// </summary>
    private IEnumerable<Need>? NeedsBehindRelationship(ParameterInfo parameter, Type type, object? key, bool wantsAll)
    {
        var (definition, arguments) = (Types.Definition(type), type.GetGenericArguments());
        if (type.IsArray || Collections.Contains(definition))
        {
            return NeedsOf(parameter, type.GetElementType() ?? arguments[0], key, wantsAll: true);
        }

        if (Wrappers.Contains(definition))
        {
            return NeedsOf(parameter, arguments[0], key, wantsAll);
        }

        if (type.IsSubclassOf(typeof(MulticastDelegate)))
        {
            return NeedsOf(parameter, type.GetMethod(nameof(Action.Invoke))!.ReturnType, key, wantsAll);
        }

        return definition == typeof(IIndex<,>)
            ? Keyed(arguments[0], arguments[1])
                .Select(supplier => new Need(parameter, arguments[1], supplier, IsOneOfAll: true))
            : null;
    }

    private IEnumerable<Supplier> Keyed(Type keyType, Type type) =>
        _written[type]
            .Where(written => written.Service is KeyedService keyed && keyType.IsInstanceOfType(keyed.ServiceKey))
            .Select(written => Describe(written.Registration));

    private IEnumerable<Supplier> SuppliersOf(Service service, Type type, bool wantsAll)
    {
        if (type.ContainsGenericParameters)
        {
            var generics = _generics[Types.Definition(type)]
                .Select(generic => new Supplier(generic.Type, generic.Data.Metadata, null));
            return wantsAll ? generics : generics.TakeLast(1);
        }

        return wantsAll ? _registry.RegistrationsFor(service).Select(Describe)
            : _registry.TryGetRegistration(service, out var registration) ? [Describe(registration)]
            : [];
    }

    /// <summary>What would supply a service: a registration, or an open generic, which has none.</summary>
    internal sealed record Supplier(
        Type Type, IDictionary<string, object?> Metadata, IComponentRegistration? Registration);

    /// <summary>
    /// One thing that a parameter gets, with <c>Lazy</c>, <c>Func</c>, collections and the like taken off.
    /// </summary>
    internal sealed record Need(ParameterInfo Parameter, Type Service, Supplier Supplier, bool IsOneOfAll);

    // Stands in for the container while an Autofac Parameter is asked whether it applies. One that needs the container
    // throws, and is then assumed to apply.
    private sealed class NoContainer : IComponentContext
    {
        public IComponentRegistry ComponentRegistry => throw new NotSupportedException();

        public object ResolveComponent(in ResolveRequest request) => throw new NotSupportedException();
    }
}
