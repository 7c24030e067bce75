using System.Collections.Concurrent;

namespace Interception.Analyzers;

/// <summary>
/// Tells what an attribute is to the library. Whether a marker is mandatory or skips, and what a composite makes, shows
/// only in code.
/// </summary>
internal sealed class AttributeKinds(CodeReader code)
{
    private readonly ConcurrentDictionary<INamedTypeSymbol, Kind> _kinds = new(Symbols.Comparer);
    private readonly ConcurrentDictionary<INamedTypeSymbol, bool> _skips = new(Symbols.Comparer);

    private enum Kind
    {
        Other,
        Marker,
        Guard,
        Composite,
    }

    /// <summary>Whether the type derives from the base class of markers or that of composites.</summary>
    public static bool IsMarkerOrComposite(INamedTypeSymbol? type) => type is not null && Classify(type) != Kind.Other;

    public static bool CoversAccessors(INamedTypeSymbol marker) =>
        marker.OwnLevels().Any(level => level.Attribute(Library.Name, "CoversAccessorsAttribute") is not null);

    public static bool IsInherited(INamedTypeSymbol attribute) =>
        UsageOf(attribute.SelfAndBases())?.Setting("Inherited") is not false;

    // The library's generic attributes allow several uses for the sake of their type arguments, which says nothing of a
    // subclass.
    public static bool IsRepeatable(INamedTypeSymbol attribute)
    {
        var levels = attribute.SelfAndBases().Where(level => level.IsSame(attribute) || !IsGenericOfLibrary(level));
        return UsageOf(levels)?.Setting("AllowMultiple") is true;

        static bool IsGenericOfLibrary(INamedTypeSymbol level) =>
            level.IsGenericType && level.ContainingAssembly.Name == Library.Name;
    }

    public bool IsMarker(INamedTypeSymbol? attribute) => KindOf(attribute) is Kind.Marker or Kind.Guard;

    public bool IsComposite(INamedTypeSymbol? attribute) => KindOf(attribute) == Kind.Composite;

    public bool IsDerivedFromUseGuard(INamedTypeSymbol marker) => KindOf(marker) == Kind.Guard;

    public bool IsMandatory(INamedTypeSymbol marker) =>
        IsDerivedFromUseGuard(marker) || CodeOf(marker).Any(level => level.CallsContext("set_IsMandatory"));

    public bool MaySkip(INamedTypeSymbol marker) =>
        _skips.GetOrAdd(marker, type => ReachesSkip(type, new(Symbols.Comparer)));

    /// <summary>The attributes that a composite's code constructs, through other composites too.</summary>
    public IEnumerable<INamedTypeSymbol> PartsOf(INamedTypeSymbol composite) =>
        PartsOf(composite, new(Symbols.Comparer));

    /// <summary>
    /// Whether the attribute's code does the same for each use. For compiled code, that is assumed of a use without
    /// settings.
    /// </summary>
    public bool IsUnconditional(INamedTypeSymbol attribute, bool hasSettings) =>
        CodeOf(attribute).All(level => !(level.HasConditions ?? hasSettings));

    private static AttributeData? UsageOf(IEnumerable<INamedTypeSymbol> levels) =>
        levels
            .Select(level => level.Attribute("System", "AttributeUsageAttribute"))
            .FirstOrDefault(usage => usage is not null);

    private static Kind Classify(INamedTypeSymbol attribute) => attribute.OwnLevels()
        .Select(level => level switch
        {
            _ when level.IsOurs("UseGuardAttribute") => Kind.Guard,
            _ when level.IsOurs("MarkerAttribute") => Kind.Marker,
            _ when level.IsOurs("CompositeAttribute") => Kind.Composite,
            _ => Kind.Other,
        })
        .FirstOrDefault(kind => kind != Kind.Other);

    // The core's own markers never skip, and only UseGuard among them is mandatory.
    private static IEnumerable<INamedTypeSymbol> LevelsToRead(INamedTypeSymbol type) =>
        type.OwnLevels().TakeWhile(level => level.ContainingAssembly.Name != Library.Name);

    private Kind KindOf(INamedTypeSymbol? attribute) =>
        attribute is null ? Kind.Other : _kinds.GetOrAdd(attribute.OriginalDefinition, Classify);

    private IEnumerable<TypeCode> CodeOf(INamedTypeSymbol type) => LevelsToRead(type).Select(code.Read);

    private bool ReachesSkip(INamedTypeSymbol type, HashSet<INamedTypeSymbol> seen) =>
        seen.Add(type.OriginalDefinition)
        && CodeOf(type).Any(code =>
            code.CallsContext("Skip") || code.Helpers.Exists(helper => ReachesSkip(helper, seen)));

    // Compiled code calls the base class's constructor as it calls any other.
    private IEnumerable<INamedTypeSymbol> PartsOf(INamedTypeSymbol composite, HashSet<INamedTypeSymbol> seen) =>
        CodeOf(composite)
            .SelectMany(level => level.Constructed)
            .Where(made => !composite.SelfAndBases().Any(made.IsSame) && seen.Add(made))
            .SelectMany(made => IsComposite(made) ? PartsOf(made, seen) : [made]);
}
