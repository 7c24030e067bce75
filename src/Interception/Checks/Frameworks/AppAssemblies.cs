using System.Reflection;
using System.Runtime.Loader;

namespace Interception;

/// <summary>Finds the assemblies in which an app may have classes for a framework to construct.</summary>
internal sealed class AppAssemblies
{
    private static readonly string[] Roots = ["Interception", "Microsoft.AspNetCore", "Grpc"];

    private readonly Dictionary<Assembly, bool> _seen = [];

    /// <summary>
    /// Those that build on this library or a web framework, among the app, its parts, its plug-ins and all that they
    /// reference.
    /// </summary>
    public static IEnumerable<Assembly> Of(
        string? application, IEnumerable<Assembly> parts, IEnumerable<Type> registered)
    {
        var host = AssemblyLoadContext.GetLoadContext(typeof(AppAssemblies).Assembly)!;
        if (Platform.IsTrimmed)
        {
            var names = Application.ProjectNames.Where(name => !Framework.IsPackageOfThisLibrary(name));
            return names.Select(name => Load(host, new AssemblyName { Name = name })).OfType<Assembly>();
        }

        var plugins = registered.Select(type => type.Assembly).Distinct().Where(assembly => IsPlugin(assembly, host));

        // An app may give itself a name that is no assembly's.
        var app = Load(host, new AssemblyName { Name = application }) ?? Assembly.GetEntryAssembly();
        var search = new AppAssemblies();
        foreach (var assembly in parts.Concat(plugins).Prepend(app))
        {
            search.Visit(assembly);
        }

        return search._seen.Where(seen => seen.Value).Select(seen => seen.Key);
    }

    private static bool IsPlugin(Assembly assembly, AssemblyLoadContext host)
    {
        if (assembly.IsDynamic)
        {
            return false;
        }

        var context = AssemblyLoadContext.GetLoadContext(assembly);
        return context != host && context != AssemblyLoadContext.Default;
    }

    private static Assembly? Load(AssemblyLoadContext context, AssemblyName name)
    {
        try
        {
            return string.IsNullOrEmpty(name.Name) ? null : context.LoadFromAssemblyName(name);
        }
        catch (Exception failure) when (AssemblyTypes.IsLoadFailure(failure))
        {
            return null;
        }
    }

    private static bool IsRoot(AssemblyName name) =>
        Array.Exists(Roots, root => $"{name.Name}.".StartsWith($"{root}.", StringComparison.Ordinal));

    private bool Visit(Assembly? assembly)
    {
        if (assembly is null || assembly.IsDynamic || !_seen.TryAdd(assembly, false))
        {
            return assembly is not null && _seen.GetValueOrDefault(assembly);
        }

        // Reading the library's own packages would load Autofac.
        var isOurs = Framework.IsPackageOfThisLibrary(assembly.GetName().Name);
        foreach (var name in isOurs ? [] : assembly.GetReferencedAssemblies())
        {
            var mayBeApps = !Framework.Owns(name) && !Framework.IsPackageOfThisLibrary(name.Name);
            if ((mayBeApps && Visit(Load(AssemblyLoadContext.GetLoadContext(assembly)!, name))) || IsRoot(name))
            {
                _seen[assembly] = true;
            }
        }

        return _seen[assembly];
    }
}
