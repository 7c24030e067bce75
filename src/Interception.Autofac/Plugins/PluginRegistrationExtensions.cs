using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using Autofac;

namespace Interception.Autofac;

/// <summary>Adds a folder of plug-ins to a container.</summary>
public static class PluginRegistrationExtensions
{
    /// <summary>
    /// Registers the feature modules and plain Autofac modules of each plug-in that <see cref="PluginLoader"/> finds.
    /// The folder is read at start-up, and what is wrong with it is a problem then. Plug-ins run with full trust.
    /// </summary>
    /// <param name="builder">The container's builder, or a module's, which then imports the plug-ins' modules.</param>
    /// <param name="directory">The folder. A relative path starts at the application's own folder.</param>
    /// <param name="configure">Chooses among the files.</param>
    [RequiresDynamicCode(Platform.NeedsDynamicCode)]
    [RequiresUnreferencedCode(Platform.NeedsAllCode)]
    public static ContainerBuilder RegisterModulesFrom(
        this ContainerBuilder builder, string directory, Action<PluginOptions>? configure = null)
    {
        ArgumentNullException.ThrowIfNull(builder);
        ArgumentException.ThrowIfNullOrWhiteSpace(directory);
        var options = PluginOptions.From(configure);
        builder.RegisterCallback(registry =>
        {
            var loader = Installation.LoaderFor(registry);
            foreach (var plugin in PluginLoader.Load(directory, options, loader.Set.Problems).Values)
            {
                RegisterModules(plugin, loader);
            }
        });
        return builder;
    }

    private static void RegisterModules(Assembly plugin, ModuleLoader loader)
    {
        var types = loader.Set.TypesOf(plugin);
        var modules = types.Types.Where(ClassKinds.IsModule).ToList();

        // With no module in sight, the type that cannot load is likely to be the module.
        Action<InterceptionProblem> report = modules.Count == 0 ? loader.Set.Problems.Add : loader.Set.Warn;
        foreach (var entry in types.All.Where(entry => entry.Failure is not null))
        {
            report(UnloadableType.Problem(entry.Name, plugin, entry.Failure!));
        }

        modules.ForEach(loader.Register);

        // A module that takes arguments may have been registered by another module's Load. The loader cannot see that
        // for a plain Autofac module, so it gets only a warning.
        foreach (var module in modules.Where(module => loader.Set.Find(module) is null))
        {
            report = module.IsSubclassOf(typeof(FeatureModule)) ? loader.Set.Problems.Add : loader.Set.Warn;
            report(ModuleChecks.NeedsArguments(module, $"It is a module of the plug-in {plugin.Location}"));
        }
    }
}
