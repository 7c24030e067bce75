using System.Reflection;

namespace Interception;

/// <summary>
/// The markers that a setting could mean, and where they are used. Each list begins with what the registered classes
/// have, which settles nearly every search. Only one that goes further loads the rest of the application's types.
/// </summary>
internal sealed class KnownMarkers(IEnumerable<Type> registered, Planner planner)
{
    // The application may deploy these and use none of their markers at present, and a key for one is then no mistake.
    private static readonly string[] PackagesWithSettings =
        ["Interception", "Interception.Resilience", "Interception.Caching"];

    /// <summary>The types of markers and composites. One may come several times.</summary>
    public IEnumerable<Type> Types => RegisteredUses.Select(use => use.Marker).Distinct().Concat(LoadedMarkers());

    private List<Use> RegisteredUses => field ??= [.. registered.Distinct().SelectMany(UsesIn)];

    private List<Type> LoadedTypes =>
        field ??= [.. Assemblies().SelectMany(assembly => new AssemblyTypes(assembly).Types)];

    /// <summary>
    /// The uses in the wanted classes. A factory or a framework may make a class that is not registered.
    /// </summary>
    public IEnumerable<Use> UsesAmong(Func<Type, bool> isWanted)
    {
        foreach (var use in RegisteredUses.Where(use => isWanted(use.Class)))
        {
            yield return use;
        }

        foreach (var use in LoadedTypes.Where(isWanted).SelectMany(type => AttributeReader.Loadable(type, UsesIn, [])))
        {
            yield return use;
        }
    }

    private static IEnumerable<Assembly> Assemblies()
    {
        var packages = PackagesWithSettings
            .Select(name => AttributeReader.Loadable<Assembly?>(() => Assembly.Load(name), null));
        var own = AppDomain.CurrentDomain.GetAssemblies()
            .Where(assembly => !assembly.IsDynamic && Application.Owns(assembly));
        return packages.OfType<Assembly>().Union(own);
    }

    private IEnumerable<Type> LoadedMarkers()
    {
        foreach (var type in LoadedTypes)
        {
            if (!type.IsAbstract
                && (type.IsSubclassOf(typeof(MarkerAttribute)) || type.IsSubclassOf(typeof(CompositeAttribute))))
            {
                yield return type;
            }
        }
    }

    private List<Use> UsesIn(Type type) =>
    [
        .. from method in !type.IsAbstract && planner.IsRelevant(type) ? planner.MetadataOf(type).Methods : []
           where ClassSettings.MayHaveMarker(method)
           from entry in method.Metadata.Parameters.Prepend(method.Metadata).SelectMany(place => place.Entries)
           where entry.Attribute is MarkerAttribute && ClassSettings.MayCover(entry, method)
           select new Use(type, ClassSettings.NameOf(method), entry.Attribute.GetType()),
    ];

    /// <summary>A marker that a method of a class has, from wherever.</summary>
    internal sealed record Use(Type Class, string Method, Type Marker);
}
