using System.Collections.Concurrent;
using System.Collections.Immutable;

namespace Interception.Analyzers;

/// <summary>
/// Reads the markers that are written on a declaration or applied to a class, with composites taken apart.
/// </summary>
internal sealed class MarkerReader(AttributeKinds kinds)
{
    private readonly ConcurrentDictionary<INamedTypeSymbol, Marker[]> _inside = new(Symbols.Comparer);
    private readonly AppliedAttributes _applied = new();

    /// <summary>The markers that are written on the declaration.</summary>
    public IEnumerable<Marker> On(ISymbol symbol) => Read(symbol.GetAttributes(), symbol);

    /// <summary>The markers that <c>[assembly: Apply]</c> gives to a class.</summary>
    public IEnumerable<Marker> AppliedTo(ISymbol symbol) =>
        _applied.On(symbol).SelectMany(attribute => MarkersOf(attribute, written: null, symbol));

    public IEnumerable<Marker> OnResult(IMethodSymbol method) => Read(method.GetReturnTypeAttributes(), method);

    public IEnumerable<Marker> OnParameters(IMethodSymbol method) => method.Parameters.SelectMany(On);

    /// <summary>
    /// The markers anywhere on the type, its base classes, its interfaces and their methods, whether or not they
    /// reach a method.
    /// </summary>
    public IEnumerable<Marker> Around(INamedTypeSymbol type) => type.OwnLevels()
        .Concat(type.OwnInterfaces())
        .SelectMany(level => _inside.GetOrAdd(level.OriginalDefinition, ReadInside));

    /// <summary>Whether <c>[NoIntercept]</c> is written on the declaration, or a composite that brings it.</summary>
    public bool Excludes(ISymbol symbol) => symbol.GetAttributes().Any(written => IsExclusion(written.AttributeClass));

    /// <summary>Whether <c>[NoIntercept]</c> is applied to the class, or a composite that brings it.</summary>
    public bool ExcludesByApplied(ISymbol symbol) => _applied.On(symbol).Any(IsExclusion);

    /// <summary>Whether <c>[Woven]</c> is written on the class itself, or applied to it.</summary>
    public bool AsksForWeaving(INamedTypeSymbol type) => type.GetAttributes()
        .Select(written => written.AttributeClass)
        .Concat(_applied.On(type))
        .Any(attribute => attribute.IsOurs("WovenAttribute"));

    private bool IsExclusion(INamedTypeSymbol? attribute) =>
        PartsOrSelf(attribute).Any(part => part.IsOurs("NoInterceptAttribute"));

    private IEnumerable<INamedTypeSymbol> PartsOrSelf(INamedTypeSymbol? attribute) =>
        kinds.IsComposite(attribute) ? kinds.PartsOf(attribute!) : [attribute!];

    private Marker[] ReadInside(INamedTypeSymbol type)
    {
        var found = On(type).Concat(AppliedTo(type)).ToList();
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

    // Most declarations have no attribute, and are spared the closure that the second method needs.
    private Marker[] Read(ImmutableArray<AttributeData> attributes, ISymbol symbol) =>
        attributes.IsEmpty ? [] : ReadEach(attributes, symbol);

    private Marker[] ReadEach(ImmutableArray<AttributeData> attributes, ISymbol symbol) =>
        [.. attributes.SelectMany(written => MarkersOf(written.AttributeClass, written, symbol))];

    private IEnumerable<Marker> MarkersOf(INamedTypeSymbol? attribute, AttributeData? written, ISymbol symbol) =>
        PartsOrSelf(attribute)
            .Where(kinds.IsMarker)
            .Select(type => new Marker(type, attribute!, written, symbol, kinds));
}
