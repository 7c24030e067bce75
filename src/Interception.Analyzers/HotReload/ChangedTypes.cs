using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis;

namespace Interception.Analyzers;

/// <summary>
/// The types in source that the build step may open or weave, in either mode, and the classes that derive from them. It
/// has to hold all that the step selects, and may hold more. Hot reload compiles against the source of a referenced
/// project too, not its opened assembly.
/// </summary>
internal sealed class ChangedTypes
{
    private static readonly ConditionalWeakTable<Compilation, ChangedTypes> ByCompilation = new();

    private readonly ConcurrentDictionary<IAssemblySymbol, HashSet<INamedTypeSymbol>> _byAssembly =
        new(SymbolEqualityComparer.Default);
    private readonly ConcurrentDictionary<INamedTypeSymbol, bool> _marked = new(SymbolEqualityComparer.Default);
    private readonly ConcurrentDictionary<IAssemblySymbol, bool> _reachesLibrary = new(SymbolEqualityComparer.Default);

    public static ChangedTypes For(Compilation compilation) => ByCompilation.GetOrCreateValue(compilation);

    public static IEnumerable<INamedTypeSymbol> SelfAndBases(INamedTypeSymbol? type) =>
        type.SelfAndBases().Select(level => level.OriginalDefinition);

    public static IEnumerable<INamedTypeSymbol> Levels(INamedTypeSymbol type) =>
        SelfAndBases(type).Concat(type.AllInterfaces.Select(contract => contract.OriginalDefinition));

    public bool Includes(INamedTypeSymbol type) =>
        SelfAndBases(type)
            .Where(level => level.IsInSource())
            .Any(level => _byAssembly.GetOrAdd(level.ContainingAssembly, Select).Contains(level));

    public bool HasClass(ITypeSymbol? type) => type switch
    {
        INamedTypeSymbol { TypeKind: TypeKind.Class } named => Includes(named),
        ITypeParameterSymbol parameter => parameter.ConstraintTypes.Any(HasClass),
        _ => false,
    };

    private static bool HasGlob(INamedTypeSymbol? attribute) =>
        attribute.IsOurs("InterceptableAttribute") || attribute.IsOurs("ApplyAttribute");

    private static bool AsksForInterception(AttributeData written) =>
        AttributeKinds.IsMarkerOrComposite(written.AttributeClass)
        || written.AttributeClass.IsOurs("InterceptableAttribute")
        || written.AttributeClass.IsOurs("WovenAttribute");

    private static IEnumerable<AttributeData> AttributesOf(ISymbol member) => member is IMethodSymbol method
        ? method.GetAttributes()
            .Concat(method.GetReturnTypeAttributes())
            .Concat(method.Parameters.SelectMany(AttributesOf))
        : member.GetAttributes();

    private static bool IsController(INamedTypeSymbol type) => SelfAndBases(type).Any(level =>
        level.Name.EndsWith("Controller", StringComparison.Ordinal)
        || level.Name == "ControllerBase"
        || level.GetAttributes().Any(IsControllerAttribute));

    private static bool IsControllerAttribute(AttributeData written) =>
        written.AttributeClass?.Name is "ApiControllerAttribute" or "ControllerAttribute";

    // A name that the glob matches has each of its words.
    private static bool MayMatch(string glob, INamedTypeSymbol type) =>
        Regex.Split(glob, @"[*./\\+]|`[^./\\+]*").All(FullName(type).Contains);

    private static string FullName(ISymbol symbol) =>
        symbol is IModuleSymbol ? "" : $"{FullName(symbol.ContainingSymbol)}.{symbol.Name}";

    private HashSet<INamedTypeSymbol> Select(IAssemblySymbol assembly)
    {
        var globs = assembly.GetAttributes()
            .Where(attribute => HasGlob(attribute.AttributeClass))
            .Select(attribute => attribute.ConstructorArguments.FirstOrDefault().Value)
            .OfType<string>()
            .ToList();
        var usesMvc = assembly.Modules.SelectMany(module => module.ReferencedAssemblies)
            .Any(reference => reference.Name.StartsWith("Microsoft.AspNetCore.Mvc", StringComparison.Ordinal));

        var selected = assembly.GlobalNamespace.AllTypes().Where(type => Levels(type).Any(IsMarked) || IsNamed(type));
        return new(selected.SelectMany(Levels), SymbolEqualityComparer.Default);

        bool IsNamed(INamedTypeSymbol type) =>
            type is { TypeKind: TypeKind.Class, IsStatic: false }
            && (MayMatchGlob(type) || (usesMvc && IsController(type)));

        // The compiler gives a file-local class another name, which any glob may match.
        bool MayMatchGlob(INamedTypeSymbol type) => globs.Exists(glob => type.IsFileLocal || MayMatch(glob, type));
    }

    // The compiler does not show the private and internal members of a compiled type, so any of them may have a marker.
    private bool IsMarked(INamedTypeSymbol type) =>
        _marked.GetOrAdd(
            type, _ => type.IsInSource() ? HasMarkerInSource(type) : MayHaveMarkers(type.ContainingAssembly));

    private static bool HasMarkerInSource(INamedTypeSymbol type)
    {
        var onMethods = type.GetMembers().OfType<IMethodSymbol>().SelectMany(AttributesOf);
        return onMethods.Concat(type.GetAttributes()).Any(AsksForInterception);
    }

    private bool MayHaveMarkers(IAssemblySymbol? assembly) =>
        assembly is { Name: not Library.Name } && _reachesLibrary.GetOrAdd(assembly, _ => ReachesLibrary(assembly, []));

    private static bool ReachesLibrary(IAssemblySymbol assembly, HashSet<string> seen)
    {
        var references = assembly.Modules.SelectMany(module => module.ReferencedAssemblySymbols);
        return assembly.Name == Library.Name
            || (seen.Add(assembly.Name) && references.Any(next => ReachesLibrary(next, seen)));
    }
}
