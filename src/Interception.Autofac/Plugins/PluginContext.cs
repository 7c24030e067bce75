using System.Collections.Concurrent;
using System.Reflection;
using System.Runtime.Loader;

namespace Interception.Autofac;

/// <summary>Holds the plug-ins of one folder and their private dependencies, for the life of the process.</summary>
internal sealed class PluginContext : AssemblyLoadContext
{
    private static readonly Lock Gate = new();

    private readonly string _folder;
    private readonly ConcurrentDictionary<string, AssemblyDependencyResolver> _resolvers = new();
    private readonly ConcurrentDictionary<string, (PluginContext Context, string Path)> _known =
        new(StringComparer.OrdinalIgnoreCase);

    private PluginContext(string folder)
        : base($"Plug-ins in {folder}") => _folder = folder;

    /// <summary>
    /// The folder's load context. It is made once, so that a second container gets the same types and loads nothing
    /// again.
    /// </summary>
    public static PluginContext For(string folder)
    {
        lock (Gate)
        {
            var existing = All.OfType<PluginContext>().FirstOrDefault(context => context._folder == folder);
            return existing ?? new PluginContext(folder);
        }
    }

    /// <summary>
    /// Has dependencies looked up in a plug-in's .deps.json, which knows the right file for the platform.
    /// </summary>
    public void Use(string plugin, AssemblyDependencyResolver resolver) => _resolvers.TryAdd(plugin, resolver);

    /// <summary>
    /// Says where an assembly is: a private dependency, or another plug-in, which stays in its own context.
    /// </summary>
    public void Link(AssemblyFile file, PluginContext owner) => _known.TryAdd(file.Name, (owner, file.Path));

    protected override Assembly? Load(AssemblyName assemblyName)
    {
        var name = assemblyName.Name ?? "";
        if (HostAssemblies.Find(name) is { } shared)
        {
            return shared;
        }

        if (_known.TryGetValue(name, out var known))
        {
            return known.Context.LoadFromAssemblyPath(known.Path);
        }

        // An assembly that is loaded by name at run time is among no plug-in's references, so it is looked for now.
        var path = Resolve(resolver => resolver.ResolveAssemblyToPath(assemblyName))
            ?? Path.Join(_folder, assemblyName.CultureName, name + ".dll");
        return File.Exists(path) ? LoadFromAssemblyPath(path) : null;
    }

    protected override nint LoadUnmanagedDll(string unmanagedDllName) =>
        Resolve(resolver => resolver.ResolveUnmanagedDllToPath(unmanagedDllName)) is { } path
            ? LoadUnmanagedDllFromPath(path)
            : 0;

    private string? Resolve(Func<AssemblyDependencyResolver, string?> resolve) => _resolvers
        .OrderBy(pair => pair.Key, StringComparer.Ordinal)
        .Select(pair => resolve(pair.Value))
        .FirstOrDefault(path => path is not null);
}
