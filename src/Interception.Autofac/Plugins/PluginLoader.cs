using System.Collections.ObjectModel;
using System.Diagnostics.CodeAnalysis;
using System.Reflection;

namespace Interception.Autofac;

/// <summary>
/// Loads the assemblies of a plug-in folder. They run with full trust, and stay loaded until the process ends.
/// </summary>
public static class PluginLoader
{
    /// <summary>
    /// Loads each plug-in below a folder, with its private dependencies. It shares the application's own assemblies.
    /// </summary>
    /// <param name="directory">The folder. A relative path starts at the application's own folder.</param>
    /// <param name="configure">Chooses among the files.</param>
    /// <returns>
    /// Each plug-in under its path, relative to the folder and with <c>/</c> between parts, in the ordinal order of the
    /// paths.
    /// </returns>
    /// <exception cref="InterceptionException">
    /// The folder is missing, or a plug-in is damaged, lacks a dependency or is there twice.
    /// </exception>
    [RequiresDynamicCode(Platform.NeedsDynamicCode)]
    [RequiresUnreferencedCode(Platform.NeedsAllCode)]
    public static IReadOnlyDictionary<string, Assembly> Load(string directory, Action<PluginOptions>? configure = null)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(directory);
        var problems = new List<InterceptionProblem>();
        var plugins = Load(directory, PluginOptions.From(configure), problems);
        return problems.Count == 0
            ? plugins
            : throw new InterceptionException([.. problems.DistinctBy(problem => problem.ToString())]);
    }

    /// <summary>
    /// Loads the plug-ins that are sound, and adds what is wrong with the others to <paramref name="problems"/>.
    /// </summary>
    internal static IReadOnlyDictionary<string, Assembly> Load(
        string directory, PluginOptions options, List<InterceptionProblem> problems)
    {
        var dlls = new FolderWalk(options, problems).Run(Path.GetFullPath(directory, AppContext.BaseDirectory));
        var survey = new PluginSurvey(dlls, problems);
        var sound = survey.Plugins.Select(plugin => plugin.File).Where(survey.Prepare).ToHashSet();
        var loaded = new OrderedDictionary<string, Assembly>();
        foreach (var (path, file) in survey.Plugins.Where(plugin => sound.Contains(plugin.File)))
        {
            if (Graph.PostOrder([file], survey.PluginsNeededBy).Find(needed => !sound.Contains(needed)) is { } broken)
            {
                problems.Add(new(
                    ModuleProblemIds.PluginDependency,
                    file.Path,
                    $"It needs the plug-in {broken.Name}, which cannot load.",
                    $"Mend {broken.Path} first."));
                continue;
            }

            try
            {
                loaded.Add(path, PluginContext.For(file.Folder).LoadFromAssemblyPath(file.Path));
            }
            catch (Exception error) when (AssemblyTypes.IsLoadFailure(error))
            {
                problems.Add(new(
                    ModuleProblemIds.PluginUnreadable,
                    file.Path,
                    $"The runtime cannot load it: {error.Message.Trim()}",
                    "Use the plug-in's real build for this platform, "
                        + "and restart the application if the file has changed since it was loaded."));
            }
        }

        return new ReadOnlyDictionary<string, Assembly>(loaded);
    }
}
