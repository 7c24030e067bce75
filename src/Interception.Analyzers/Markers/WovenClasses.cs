using System.Runtime.InteropServices;

namespace Interception.Analyzers;

/// <summary>
/// Foresees which marked classes of the project the build step weaves, as its <c>ClassSelection</c> chooses them.
/// </summary>
internal sealed class WovenClasses(
    Compilation compilation, ProjectSettings project, MarkerReader markers, CodeReader code)
{
    /// <summary>Whether the class is woven and not opened, so that its objects have no proxy.</summary>
    public bool NeedsNoProxy(INamedTypeSymbol type) => CanBeWoven(type) && (project.IsWoven || IsMarkedWoven(type));

    /// <summary>
    /// Whether the class's methods get prologues: for its own sake, for a guard's, or as the base of a class whose
    /// methods do.
    /// </summary>
    public bool GetsPrologues(INamedTypeSymbol type) =>
        IsWovenItself(type) || (!type.IsSealed && HeirsOf(type).Any(IsWovenItself));

    /// <summary>
    /// Whether the class gets twins of its constructors, or has got them in the project that it comes from.
    /// </summary>
    public bool HasTwins(INamedTypeSymbol type) => type.ContainingAssembly.IsSame(compilation.Assembly)
        ? IsWovenItself(type) && (IsMarkedWoven(type) || markers.Around(type).Any())
        : !Library.IsFramework(type.ContainingAssembly) && code.IsWovenInFile(type);

    public bool CanBeWoven(INamedTypeSymbol type) =>
        project.RunsBuildStep && type.TypeKind == TypeKind.Class && !type.OwnLevels().Any(HasFixedLayout);

    private static bool HasFixedLayout(INamedTypeSymbol type) =>
        type.Attribute("System.Runtime.InteropServices", nameof(StructLayoutAttribute)) is { } layout
        && layout.ConstructorArguments.Length == 1
        && layout.ConstructorArguments[0].Value is not ((int)LayoutKind.Auto or (short)LayoutKind.Auto);

    private bool IsMarkedWoven(INamedTypeSymbol type) => type.OwnLevels().Any(markers.AsksForWeaving);

    private IEnumerable<INamedTypeSymbol> HeirsOf(INamedTypeSymbol type) =>
        compilation.Assembly.GlobalNamespace.AllTypes().Where(heir => heir.BaseType.OwnLevels().Any(type.IsSame));

    private bool IsWovenItself(INamedTypeSymbol type) =>
        NeedsNoProxy(type)
        || (project.WeavesGuards && CanBeWoven(type) && markers.Around(type).Any(marker => marker.MayBeGuard));
}
