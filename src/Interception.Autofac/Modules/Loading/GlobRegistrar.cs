using Autofac;
using Autofac.Builder;
using Autofac.Features.AttributeFilters;

namespace Interception.Autofac;

/// <summary>Registers the controllers and providers that modules' globs match, each class once.</summary>
internal sealed class GlobRegistrar(ModuleSet set, MemberRecorder handWritten)
{
    private readonly Dictionary<Type, LoadedModule> _owners = [];

    /// <summary>
    /// Registers what a module's globs match. Call it after the module's imports and its hand-written registrations.
    /// </summary>
    public void Register(LoadedModule module, ContainerBuilder builder)
    {
        var reach = module.SelfAndAllImports().ToHashSet();
        var controllers = Matches<AutoControllersAttribute>(module, "controller", ClassKinds.IsController);
        foreach (var type in controllers.Select(match => match.Key))
        {
            if (Claim(type, [type], module, reach) is [_, ..] services)
            {
                Add(builder, type, services, new(module, MemberRole.Controller), Lifetime.Transient, isExported: false);
            }
        }

        foreach (var match in Matches<AutoProvidersAttribute>(module, "provider", IsCandidate))
        {
            var (type, own) = (match.Key, ClassKinds.InjectableOf(match.Key));
            if (ClassKinds.WhyNoProvider(type) is { } reason)
            {
                set.Problems.Add(new(
                    ModuleProblemIds.NoEffect,
                    Names.Full(type),
                    $"[Injectable] cannot make it a provider, because {reason}.",
                    "Change that, or take the attribute off."));
            }
            else if (Claim(type, Exposure.ServicesOf(type), module, reach) is [_, ..] services)
            {
                var lifetime = own?.Lifetime ?? LifetimeOf(match, module);
                var isExported = own?.StatedExport ?? match.Any(glob => glob.Export);
                Add(builder, type, services, new(module, MemberRole.Provider), lifetime, isExported);
            }
        }
    }

    private static void Describe<TData, TStyle>(
        IRegistrationBuilder<object, TData, TStyle> registration,
        Type[] services,
        Membership member,
        Lifetime lifetime,
        bool isExported)
    {
        registration.As(services)
            .WithMetadata(IModuleMember.Key, member)
            .WithMetadata(Membership.ExportKey, isExported);
        _ = lifetime switch
        {
            Lifetime.Singleton => registration.SingleInstance(),
            Lifetime.Transient => registration.InstancePerDependency(),
            _ => registration.InstancePerLifetimeScope(),
        };
    }

    private bool IsCandidate(Type type) =>
        Types.IsConcrete(type) && (ClassKinds.InjectableOf(type) is not null || IsProviderByDefault(type));

    private bool IsProviderByDefault(Type type) =>
        !set.Reserved.Contains(type) && ClassKinds.WhyNoProvider(type) is null;

    private IEnumerable<IGrouping<Type, TGlob>> Matches<TGlob>(
        LoadedModule module, string kind, Func<Type, bool> accepts)
        where TGlob : ModuleGlobAttribute =>
        module.Metadata.GetAll<TGlob>()
            .SelectMany(glob => set.SearchFor(module).Find(glob, kind, accepts), (glob, type) => (glob, type))
            .GroupBy(match => match.type, match => match.glob)
            .OrderBy(match => match.Key.FullName, StringComparer.Ordinal);

    // Autofac ignores a [KeyFilter] unless the registration asks for it, and with a glob the user has no registration
    // to write that on.
    private static IRegistrationBuilder<object, TData, TStyle> WithFilters<TData, TStyle>(
        IRegistrationBuilder<object, TData, TStyle> registration)
        where TData : ReflectionActivatorData
    {
        var hasFilter = registration.ActivatorData.ImplementationType.GetConstructors()
            .SelectMany(constructor => constructor.GetParameters())
            .Any(parameter => parameter.IsDefined(typeof(ParameterFilterAttribute), inherit: false));
        return hasFilter ? registration.WithAttributeFiltering() : registration;
    }

    /// <summary>
    /// The services that the glob registers the class under. None if a module has registered it by hand, or another
    /// glob has taken it.
    /// </summary>
    private Type[] Claim(Type type, IEnumerable<Type> services, LoadedModule module, HashSet<LoadedModule> reach)
    {
        var written = handWritten.For(type).Where(registration => reach.Contains(registration.Module)).ToList();
        if (written.Exists(found => found.Source != ProvidedBy.Factory || found.Services.Contains(type)))
        {
            return [];
        }

        // A factory that is not exposed as the class may be `c => c.Resolve<TheClass>()`, which needs the glob's
        // registration.
        if (_owners.TryAdd(type, module))
        {
            return [.. services.Except(written.SelectMany(registration => registration.Services))];
        }

        if (_owners[type] is var owner && !reach.Contains(owner))
        {
            set.Problems.Add(new(
                ModuleProblemIds.ConflictingGlobs,
                Names.Full(type),
                $"The globs of both {owner.Name} and {module.Name} match it, and a class belongs to one module.",
                "Leave it out of one of them with Exclude, or have one import the other: "
                    + "the imported module then keeps it."));
        }

        return [];
    }

    private Lifetime LifetimeOf(IGrouping<Type, AutoProvidersAttribute> match, LoadedModule module)
    {
        var stated = match.Select(glob => glob.StatedLifetime).OfType<Lifetime>().Distinct().Order().ToList();
        if (stated.Count > 1)
        {
            set.Problems.Add(new(
                ModuleProblemIds.ConflictingGlobs,
                Names.Full(match.Key),
                $"The globs of {module.Name} give it different lifetimes: {string.Join(" and ", stated)}.",
                $"Leave it out of all but one with Exclude, or put [Injectable(Lifetime.{stated[0]})] on the class."));
        }

        return stated.FirstOrDefault(Lifetime.Scoped);
    }

    private void Add(
        ContainerBuilder builder, Type type, Type[] services, Membership member, Lifetime lifetime, bool isExported)
    {
        if (type.IsGenericTypeDefinition)
        {
            Describe(WithFilters(builder.RegisterGeneric(type)), services, member, lifetime, isExported);
            if (Array.Exists(services, handWritten.Covers))
            {
                builder.RegisterCallback(_ => handWritten.PreferHandWrittenGenerics());
            }

            return;
        }

        // Defaults are preserved only where a module has registered the service by hand, since a registration that
        // preserves them also yields to an open generic.
        var registration = WithFilters(builder.RegisterType(type));
        if (Array.Exists(services, handWritten.Covers))
        {
            registration = registration.PreserveExistingDefaults();
        }

        Describe(registration, services, member, lifetime, isExported);
    }
}
