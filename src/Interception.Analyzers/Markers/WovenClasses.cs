using System.Runtime.InteropServices;

namespace Interception.Analyzers;

/// <summary>Foresees which marked classes of the project the build step weaves, as its <c>ClassSelection</c> chooses them.</summary>
internal sealed class WovenClasses(Compilation compilation, ProjectSettings project, MarkerReader markers)
{
    /// <summary>Whether the class is woven and not opened, so that its objects have no proxy.</summary>
    public bool NeedsNoProxy(INamedTypeSymbol type) =>
        CanBeWoven(type) && (project.IsWoven || type.OwnLevels().Any(level => level.Attribute(Library.Name, "WovenAttribute") is not null));

    /// <summary>Whether its methods get hooks: for its own sake, for a guard's, or as the base of a class whose methods do.</summary>
    public bool HasHooks(INamedTypeSymbol type) =>
        AsksForHooks(type)
        || (!type.IsSealed && compilation.Assembly.GlobalNamespace.AllTypes().Any(heir => heir.BaseType.OwnLevels().Any(type.IsSame) && AsksForHooks(heir)));

    public bool CanBeWoven(INamedTypeSymbol type) => project.RunsBuildStep && type.TypeKind == TypeKind.Class && !type.OwnLevels().Any(HasFixedLayout);

    private static bool HasFixedLayout(INamedTypeSymbol type) =>
        type.Attribute("System.Runtime.InteropServices", nameof(StructLayoutAttribute)) is { ConstructorArguments.Length: 1 } layout
        && layout.ConstructorArguments[0].Value is not ((int)LayoutKind.Auto or (short)LayoutKind.Auto);

    private bool AsksForHooks(INamedTypeSymbol type) => NeedsNoProxy(type) || (CanBeWoven(type) && markers.Around(type).Any(marker => marker.MayBeGuard));
}
