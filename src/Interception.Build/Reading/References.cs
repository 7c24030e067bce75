using Mono.Cecil;

namespace Interception.Build;

/// <summary>Finds assemblies among the project's references, and nowhere else.</summary>
internal sealed class References : IAssemblyResolver
{
    private readonly Dictionary<string, string> _paths = new(StringComparer.OrdinalIgnoreCase);
    private readonly Dictionary<string, AssemblyDefinition?> _loaded = new(StringComparer.OrdinalIgnoreCase);
    private readonly HashSet<string> _framework;

    public References(string[] paths, string[] frameworkPaths)
    {
        _framework = new(frameworkPaths.Select(Path.GetFileNameWithoutExtension), StringComparer.OrdinalIgnoreCase);
        foreach (var path in paths)
        {
            _paths[Path.GetFileNameWithoutExtension(path)] = path;
        }
    }

    public bool IsFramework(TypeReference type) =>
        type.Scope is AssemblyNameReference assembly && _framework.Contains(assembly.Name);

    public AssemblyDefinition? Resolve(AssemblyNameReference name, ReaderParameters parameters) => Resolve(name);

    /// <summary>
    /// Loads a referenced assembly. Returns null for the dependency of a dependency that the project itself does not
    /// reference.
    /// </summary>
    public AssemblyDefinition? Resolve(AssemblyNameReference name)
    {
        if (!_loaded.TryGetValue(name.Name, out var assembly))
        {
            var path = _paths.TryGetValue(name.Name, out var known) ? known : FindRenamed(name.Name);
            assembly = path is null
                ? null
                : AssemblyDefinition.ReadAssembly(path, new ReaderParameters { AssemblyResolver = this });
            _loaded[name.Name] = assembly;
        }

        return assembly;
    }

    public void Dispose()
    {
        foreach (var assembly in _loaded.Values)
        {
            assembly?.Dispose();
        }
    }

    private string? FindRenamed(string name) =>
        _paths.Where(file => !_framework.Contains(file.Key)).Select(file => file.Value).FirstOrDefault(path =>
        {
            using var module = ModuleDefinition.ReadModule(path);
            return module.Assembly?.Name.Name == name;
        });
}
