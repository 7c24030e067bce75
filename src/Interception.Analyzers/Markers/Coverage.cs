using System.Collections.Concurrent;

namespace Interception.Analyzers;

/// <summary>
/// Works out which written markers reach a method, as the container's <c>MarkerSelector</c> does. Rules are code, so it
/// knows none.
/// </summary>
internal sealed class Coverage(MarkerReader markers)
{
    private readonly ConcurrentDictionary<INamedTypeSymbol, Marker?> _chief = new(Symbols.Comparer);

    /// <summary>
    /// A marker that runs on some method of the class: a guard if there is one. Null for an unmarked class.
    /// </summary>
    public Marker? ChiefMarkerOf(INamedTypeSymbol type) =>
        type.TypeKind != TypeKind.Class || Library.IsFramework(type.ContainingAssembly)
            ? null
            : _chief.GetOrAdd(type.OriginalDefinition, FindChief);

    /// <summary>The markers that reach the method on an object of the type, farthest first.</summary>
    public List<Marker> Of(INamedTypeSymbol type, IMethodSymbol method) => Of(type, method, guardsPassExclusion: true);

    /// <summary>
    /// The markers that reach the method, without the guards that hold in spite of a <c>[NoIntercept]</c>.
    /// </summary>
    public List<Marker> UpToExclusion(INamedTypeSymbol type, IMethodSymbol method) =>
        Of(type, method, guardsPassExclusion: false);

    private static IEnumerable<ISymbol> TypesOver(INamedTypeSymbol type, List<IMethodSymbol> contracts)
    {
        var interfaces = type.AllInterfaces.Where(candidate => contracts.Exists(contract =>
            candidate.IsSame(contract.ContainingType) || candidate.AllInterfaces.Any(contract.ContainingType.IsSame)));
        var nearestFirst = interfaces.OrderByDescending(contract => contract.AllInterfaces.Length);
        return type.TypeKind == TypeKind.Class ? type.OwnLevels().Concat(nearestFirst) : [type];
    }

    private static bool Reaches(Marker marker, INamedTypeSymbol type, IMethodSymbol method)
    {
        var site = marker.WrittenOn is IParameterSymbol ? marker.WrittenOn.ContainingSymbol : marker.WrittenOn;
        var owner = site as INamedTypeSymbol ?? site.ContainingType;
        var isOnBase = !site.IsSame(method) && !site.IsSame(type) && owner.TypeKind != TypeKind.Interface;
        if (isOnBase && !AttributeKinds.IsInherited(marker.WrittenType))
        {
            return false;
        }

        return !marker.CoversManyMethods
            || method.AssociatedSymbol is null
            || (method.AssociatedSymbol is IPropertySymbol && AttributeKinds.CoversAccessors(marker.Type));
    }

    private List<Marker> Of(INamedTypeSymbol type, IMethodSymbol method, bool guardsPassExclusion)
    {
        var contracts = type.TypeKind == TypeKind.Struct ? [] : Methods.ContractsOf(type, method).ToList();
        var otherContracts = contracts.Where(contract => !contract.IsSame(method));
        var declarations = method.SelfAndOverridden().Concat(otherContracts).ToList();
        var types = Methods.IsPublicWork(method, contracts.Count > 0) ? TypesOver(type, contracts) : [];

        var found = new List<Marker>();
        var isExcluded = false;
        foreach (var site in declarations.Concat(types))
        {
            // What is written on a class is nearer than what is applied to it.
            Take(markers.On(site));
            isExcluded |= markers.Excludes(site);
            Take(markers.AppliedTo(site));
            isExcluded |= markers.ExcludesByApplied(site);
        }

        found.AddRange(declarations.SelectMany(markers.OnParameters).Where(marker => Reaches(marker, type, method)));
        return found;

        void Take(IEnumerable<Marker> farther)
        {
            var reaching = farther.Where(marker => Reaches(marker, type, method) && !IsReplaced(marker));
            found.InsertRange(0, [.. reaching.Where(marker => !isExcluded || (guardsPassExclusion && marker.IsGuard))]);
        }

        bool IsReplaced(Marker marker) =>
            found.Exists(nearer => Symbols.Comparer.Equals(nearer.Type, marker.Type))
            && !AttributeKinds.IsRepeatable(marker.Type);
    }

    private Marker? FindChief(INamedTypeSymbol type)
    {
        var written = markers.Around(type).ToList();
        if (written.Count == 0)
        {
            return null;
        }

        var running = Methods.Of(type).Where(method => !method.IsStatic).SelectMany(method => Of(type, method));
        var guard = written.Exists(marker => marker.IsGuard) ? running.FirstOrDefault(marker => marker.IsGuard) : null;
        return guard ?? running.FirstOrDefault();
    }
}
