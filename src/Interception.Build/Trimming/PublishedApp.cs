using Mono.Cecil;

namespace Interception.Build;

/// <summary>The assemblies of an app that is about to be trimmed, told apart as the library does at run time.</summary>
internal sealed class PublishedApp : IDisposable
{
    private static readonly string[] FrameworkRoots =
        ["System", "Microsoft", "Autofac", "mscorlib", "netstandard", "WindowsBase"];

    private readonly References _references;
    private readonly HashSet<ModuleDefinition> _modules;

    public PublishedApp(string[] paths, string[] projects)
    {
        _references = new(paths, []);
        Hierarchy = new(_references);
        Markers = new(Hierarchy);
        var all = paths.Select(path => Find(Path.GetFileNameWithoutExtension(path))).OfType<ModuleDefinition>();
        _modules = [.. all.Where(module => !IsLibrary(module) && IsOfAppOrPackage(module))];
        Types = [.. _modules.SelectMany(module => module.GetTypes()).Where(type => type.Name != "<Module>")];
        OwnTypes = Types.FindAll(type => IsProject(type.Module));

        bool IsOfAppOrPackage(ModuleDefinition module) =>
            IsProject(module) || !HasFrameworksName(module) || module.AssemblyReferences.Any(IsCore);

        bool IsProject(ModuleDefinition module) => projects.Contains(module.Assembly.Name.Name);
    }

    public Hierarchy Hierarchy { get; }

    public Markers Markers { get; }

    /// <summary>The modules that <see cref="Types"/> come from.</summary>
    public IEnumerable<ModuleDefinition> Modules => _modules;

    /// <summary>The types of the app and its packages: all but the framework's and this library's.</summary>
    public List<TypeDefinition> Types { get; }

    /// <summary>The types of the app's own projects.</summary>
    public List<TypeDefinition> OwnTypes { get; }

    public static bool IsLibrary(ModuleDefinition module) => PackageNames.Contains(module.Assembly.Name.Name);

    /// <summary>Whether the type is among <see cref="Types"/>.</summary>
    public bool Has(TypeDefinition type) => _modules.Contains(type.Module);

    public ModuleDefinition? Find(string assembly) =>
        _references.Resolve(new AssemblyNameReference(assembly, null))?.MainModule;

    /// <summary>Whether the code of the app or of a package names one of these types of the library.</summary>
    public bool Uses(params string[] names) =>
        _modules.Any(module => Array.Exists(names, name => module.HasTypeReference($"{Markers.Namespace}.{name}")));

    /// <summary>
    /// The attributes on the type, on its members and on their parameters that are, or derive from, a wanted class.
    /// </summary>
    public IEnumerable<TypeReference> AttributesOn(TypeDefinition type, Func<TypeDefinition, bool> isWanted)
    {
        IEnumerable<ICustomAttributeProvider> places =
        [
            type, .. type.Fields, .. type.Properties, .. type.Events, .. type.Methods,
            .. type.Methods.SelectMany(method => method.Parameters),
            .. type.Methods.Select(method => method.MethodReturnType),
        ];
        return places.SelectMany(Markers.AttributesOn)
            .Where(attribute => Hierarchy.Resolve(attribute) is { } found
                && Hierarchy.SelfAndBases(found).Any(isWanted));
    }

    public void Dispose() => _references.Dispose();

    private static bool IsCore(AssemblyNameReference assembly) => assembly.Name == Markers.Library;

    private static bool HasFrameworksName(ModuleDefinition module) =>
        FrameworkRoots.Contains(module.Assembly.Name.Name.Split('.')[0]);
}
