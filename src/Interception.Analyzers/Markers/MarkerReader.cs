using System.Collections.Concurrent;
using System.Collections.Immutable;

namespace Interception.Analyzers;

/// <summary>Reads the markers that are written on a declaration, with composites taken apart.</summary>
internal sealed class MarkerReader(AttributeKinds kinds)
{
    private readonly ConcurrentDictionary<INamedTypeSymbol, Marker[]> _inside = new(Symbols.Comparer);

    public IEnumerable<Marker> On(ISymbol symbol) => Read(symbol.GetAttributes(), symbol);

    public IEnumerable<Marker> OnResult(IMethodSymbol method) => Read(method.GetReturnTypeAttributes(), method);

    public IEnumerable<Marker> OnParameters(IMethodSymbol method) => method.Parameters.SelectMany(On);

    /// <summary>Those anywhere on the type, its base classes, its interfaces and their methods, whether or not they reach a method.</summary>
    public IEnumerable<Marker> Around(INamedTypeSymbol type) => type.OwnLevels()
        .Concat(type.AllInterfaces.Where(contract => !Library.IsFramework(contract.ContainingAssembly)))
        .SelectMany(level => _inside.GetOrAdd(level.OriginalDefinition, ReadInside));

    /// <summary>Whether the declaration has <c>[NoIntercept]</c>, as written or from a composite.</summary>
    public bool Excludes(ISymbol symbol) => symbol.GetAttributes().Any(attribute =>
        (kinds.IsComposite(attribute.AttributeClass) ? kinds.PartsOf(attribute.AttributeClass!) : [attribute.AttributeClass!])
            .Any(part => part.IsOurs("NoInterceptAttribute")));

    private Marker[] ReadInside(INamedTypeSymbol type)
    {
        var found = On(type).ToList();
        foreach (var method in type.GetMembers().OfType<IMethodSymbol>())
        {
            found.AddRange(On(method));
            foreach (var parameter in method.Parameters)
            {
                found.AddRange(On(parameter));
            }
        }

        return [.. found];
    }

    private Marker[] Read(ImmutableArray<AttributeData> attributes, ISymbol symbol) =>
        attributes.IsEmpty ? [] : ReadEach(attributes, symbol);

    private Marker[] ReadEach(ImmutableArray<AttributeData> attributes, ISymbol symbol) =>
    [
        .. from attribute in attributes
           from type in kinds.IsComposite(attribute.AttributeClass) ? kinds.PartsOf(attribute.AttributeClass!) : [attribute.AttributeClass!]
           where kinds.IsMarker(type)
           select new Marker(type, attribute, symbol, kinds),
    ];
}
