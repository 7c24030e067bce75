using System.Reflection;
using System.Runtime.Loader;

namespace Interception.Autofac;

/// <summary>
/// Tells a folder's plug-ins from their dependencies, and finds all that each needs, before any of them is loaded.
/// </summary>
internal sealed class PluginSurvey
{
    private static readonly string Library = typeof(PluginSurvey).Assembly.GetName().Name!;

    private readonly List<InterceptionProblem> _problems;
    private readonly List<AssemblyFile> _files = [];
    private readonly Dictionary<string, AssemblyDependencyResolver?> _resolvers = [];
    private readonly Dictionary<string, AssemblyFile> _plugins = new(StringComparer.OrdinalIgnoreCase);

    public PluginSurvey(IEnumerable<FolderWalk.Dll> dlls, List<InterceptionProblem> problems)
    {
        _problems = problems;

        // Files that the options leave out are read too, or their dependencies would pass for plug-ins.
        var chosen = new List<(string RelativePath, AssemblyFile File)>();
        foreach (var dll in dlls)
        {
            var reported = dll.IsChosen ? problems : [];
            if (AssemblyFile.Read(dll.Path, reported) is { } file && HostAssemblies.Find(file.Name) is null)
            {
                _files.Add(file);
                _resolvers[file.Path] = ResolverFor(file, reported);
                chosen.AddRange(dll.IsChosen ? [(dll.RelativePath, file)] : []);
            }
        }

        Plugins = [.. chosen.Where(found => !IsDependency(found.File) && IsFirst(found.File))];
    }

    public IReadOnlyList<(string RelativePath, AssemblyFile File)> Plugins { get; }

    /// <summary>Tells the plug-in's context where its dependencies are. False if one is missing.</summary>
    public bool Prepare(AssemblyFile plugin)
    {
        var before = _problems.Count;
        var links = Graph.PostOrder([plugin], file => DependenciesOf(file, plugin));
        if (_problems.Count > before || (plugin.Manifest is not null && _resolvers[plugin.Path] is null))
        {
            return false;
        }

        var context = PluginContext.For(plugin.Folder);
        links.ForEach(file => context.Link(file, IsPlugin(file) ? PluginContext.For(file.Folder) : context));
        if (_resolvers[plugin.Path] is { } resolver)
        {
            context.Use(plugin.Path, resolver);
        }

        return true;
    }

    /// <summary>The other plug-ins that it refers to.</summary>
    public IEnumerable<AssemblyFile> PluginsNeededBy(AssemblyFile plugin) =>
        plugin.References.Select(reference => _plugins.GetValueOrDefault(reference.Name!)).OfType<AssemblyFile>();

    private static AssemblyDependencyResolver? ResolverFor(AssemblyFile file, List<InterceptionProblem> problems)
    {
        try
        {
            return file.Manifest is null ? null : new AssemblyDependencyResolver(file.Path);
        }
        catch (InvalidOperationException error)
        {
            problems.Add(new(
                ModuleProblemIds.PluginUnreadable,
                file.Manifest!,
                $"The list of dependencies cannot be read: {error.Message.Trim()}",
                "Copy it again from the plug-in's build."));
            return null;
        }
    }

    private bool IsPlugin(AssemblyFile file) => _plugins.GetValueOrDefault(file.Name) == file;

    // A file that has its own .deps.json, or that references this library, is a plug-in even if another builds on it.
    private bool IsDependency(AssemblyFile file) =>
        file.Manifest is null && !file.Refers(Library) && _files.Exists(other => other != file && Needs(other, file));

    private bool Needs(AssemblyFile user, AssemblyFile file) =>
        Paths.IsWithin(file.Folder, user.Folder)
        && (user.Refers(file.Name)
            || _resolvers[user.Path]?.ResolveAssemblyToPath(new AssemblyName { Name = file.Name }) is not null);

    private bool IsFirst(AssemblyFile file)
    {
        if (_plugins.TryAdd(file.Name, file))
        {
            return true;
        }

        _problems.Add(new(
            ModuleProblemIds.PluginTwice,
            file.Path,
            $"The assembly {file.Name} is there twice. The other is {_plugins[file.Name].Path}.",
            "Delete one, or leave it out with Ignore."));
        return false;
    }

    private List<AssemblyFile> DependenciesOf(AssemblyFile file, AssemblyFile plugin)
    {
        // Another plug-in's dependencies are not followed: they are checked when that plug-in is prepared.
        var found = new List<AssemblyFile>();
        var who = file == plugin ? "It" : $"Its dependency {file.Name}";
        foreach (var reference in file == plugin || !IsPlugin(file) ? file.References : [])
        {
            var name = reference.Name!;
            if (HostAssemblies.Find(name)?.GetName() is { } host)
            {
                if (host.Version < reference.Version)
                {
                    Report(
                        $"{who} needs {name} {reference.Version}, and has to share the application's, "
                            + $"which is {host.Version}.",
                        $"Update {name} in the application, or build the plug-in against {host.Version}.");
                }
            }
            else if (Locate(reference, plugin) is { } dependency)
            {
                found.Add(dependency);
                if (dependency.Version < reference.Version)
                {
                    Report(
                        $"{who} needs {name} {reference.Version}, and {dependency.Path} is {dependency.Version}.",
                        "Deploy the version that the plug-in was built with.");
                }
            }
            else if (file == plugin || !IsOptional(name, plugin))
            {
                Report(
                    $"{who} needs {name} {reference.Version}, "
                        + "which is neither in the application nor in the plug-in's folder.",
                    $"Put {name}.dll beside the plug-in. "
                        + "<EnableDynamicLoading>true</EnableDynamicLoading> in its project has the build do that.");
            }
        }

        return found;

        void Report(string cause, string fix) =>
            _problems.Add(new(ModuleProblemIds.PluginDependency, plugin.Path, cause, fix));
    }

    // A library may refer to an assembly that it can work without. The build then leaves that out of the .deps.json.
    private static bool IsOptional(string name, AssemblyFile plugin) =>
        plugin.Manifest is { } manifest
        && !File.ReadAllText(manifest).Contains($"{name}.dll\"", StringComparison.OrdinalIgnoreCase);

    private AssemblyFile? Locate(AssemblyName reference, AssemblyFile plugin)
    {
        if (_plugins.TryGetValue(reference.Name!, out var other))
        {
            return other;
        }

        if (_resolvers[plugin.Path]?.ResolveAssemblyToPath(reference) is { } listed)
        {
            if (!_files.Exists(file => file.Path == listed) && AssemblyFile.Read(listed, _problems) is { } read)
            {
                _files.Add(read);
            }

            return _files.Find(file => file.Path == listed);
        }

        return _files
            .Where(file => file.Name.Equals(reference.Name, StringComparison.OrdinalIgnoreCase))
            .Where(file => Paths.IsWithin(file.Folder, plugin.Folder))
            .MinBy(file => file.Folder.Length);
    }
}
