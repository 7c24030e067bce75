using Mono.Cecil;

namespace Interception.Build;

/// <summary>
/// Keeps from trimming the classes that the library may intercept, woven or not, so that it finds the same markers and
/// problems as in the untrimmed app.
/// </summary>
internal sealed class KeptClasses(PublishedApp app, Descriptor kept)
{
    public void Add()
    {
        if (app.Find(Markers.Library)?.GetType(TrimmingNames.Witness) is { } witness)
        {
            kept.KeepWhole(witness);
        }

        // The library constructs an applied attribute, which nothing in the app may do.
        var applied = app.Modules.SelectMany(app.Markers.ApplyLinesIn)
            .Select(line => app.Hierarchy.Resolve(line.Attribute));
        foreach (var attribute in applied.OfType<TypeDefinition>())
        {
            kept.KeepMethods(attribute, method => method is { IsConstructor: true, IsStatic: false });
        }

        // Rules and queries may select any class, by any of its methods.
        var hasRulesOrQueries = app.Uses("RuleBuilder`1", "IDiscoveryService", "Reflector");
        var selectable = hasRulesOrQueries ? app.OwnTypes.Where(IsWrittenClass) : [];
        var markers = app.Types
            .SelectMany(MarkersOn, (type, marker) => (type, marker))
            .ToLookup(use => use.type, use => use.marker);
        var marked = app.Types
            .Where(type => TableOf(type) is not null || app.Hierarchy.LevelsOf(type).Exists(markers.Contains));
        foreach (var type in marked.Union(selectable).Union(markers.SelectMany(uses => uses).SelectMany(ComponentsOf)))
        {
            Keep(type);
        }
    }

    private static bool IsWrittenClass(TypeDefinition type) => type.IsInstanceClass() && !type.IsCompilerGenerated();

    private static TypeDefinition? TableOf(TypeDefinition type) =>
        type.NestedTypes.FirstOrDefault(nested => nested.Name == WovenNames.Table);

    // Any attribute of the library counts, since its packages read theirs too.
    private IEnumerable<TypeReference> MarkersOn(TypeDefinition type) =>
        app.AttributesOn(type, attribute => PublishedApp.IsLibrary(attribute.Module));

    // The classes that a marker names as type arguments, such as the guard in [UseGuard<Admins>]. The native compiler
    // does not apply a trimming annotation to an attribute's type argument.
    private IEnumerable<TypeDefinition> ComponentsOf(TypeReference marker) => app.Hierarchy
        .SelfAndBases(app.Hierarchy.Resolve(marker)!)
        .Select(level => level.BaseType)
        .Prepend(marker)
        .OfType<GenericInstanceType>()
        .SelectMany(closed => closed.GenericArguments)
        .Select(argument => argument is GenericParameter ? null : app.Hierarchy.Resolve(argument))
        .OfType<TypeDefinition>()
        .Where(app.Has);

    // Of the framework's base classes, reflection needs only the methods that are overridden or that implement an
    // interface.
    private void Keep(TypeDefinition type)
    {
        var levels = app.Hierarchy.LevelsOf(type).ToLookup(level => level.IsInterface || app.Has(level));
        var (whole, ofFramework) = (levels[true], levels[false]);
        var virtualMethods = whole.SelectMany(level => level.Methods).Where(method => method.IsVirtual);
        var names = new HashSet<string>(virtualMethods.Select(Names.Bare));
        foreach (var level in whole.Concat(whole.Select(TableOf).OfType<TypeDefinition>()))
        {
            kept.KeepWhole(level);
        }

        foreach (var level in ofFramework)
        {
            kept.KeepMethods(level, method => method.IsVirtual && names.Contains(Names.Bare(method)));
        }
    }
}
