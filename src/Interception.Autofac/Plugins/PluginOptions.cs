using Microsoft.Extensions.FileSystemGlobbing;

namespace Interception.Autofac;

/// <summary>
/// Chooses the plug-ins of a folder. Paths are relative to it, with <c>/</c> between parts, and globs ignore letter
/// case.
/// </summary>
/// <remarks>A file that is left out is no plug-in, but can still be loaded as the dependency of one.</remarks>
public sealed class PluginOptions
{
    private readonly List<Func<string, bool>> _ignoredPaths = [];
    private readonly List<Func<string, bool>> _ignoredFiles = [];
    private readonly List<Func<string, bool>> _filters = [];

    internal PluginOptions()
    {
    }

    /// <summary>
    /// Leaves out the files and folders that match one of the globs, such as <c>old</c> or <c>**/*.Tests.dll</c>.
    /// </summary>
    public PluginOptions Ignore(params string[] globs) => Add(_ignoredPaths, Matching(globs));

    /// <summary>Leaves out the files whose path satisfies <paramref name="predicate"/>.</summary>
    public PluginOptions Ignore(Func<string, bool> predicate) => Add(_ignoredFiles, predicate);

    /// <summary>
    /// Takes only the files that match one of the globs. A file has to pass every call of <c>Filter</c>.
    /// </summary>
    public PluginOptions Filter(params string[] globs) => Add(_filters, Matching(globs));

    /// <summary>
    /// Takes only the files whose path satisfies <paramref name="predicate"/>. A file has to pass every call of
    /// <c>Filter</c>.
    /// </summary>
    public PluginOptions Filter(Func<string, bool> predicate) => Add(_filters, predicate);

    internal static PluginOptions From(Action<PluginOptions>? configure)
    {
        var options = new PluginOptions();
        configure?.Invoke(options);
        return options;
    }

    internal bool TakesFolder(string path) => !_ignoredPaths.Exists(ignores => ignores(path));

    internal bool TakesFile(string path) =>
        TakesFolder(path)
        && !_ignoredFiles.Exists(ignores => ignores(path))
        && _filters.TrueForAll(takes => takes(path));

    private static Func<string, bool> Matching(string[] globs)
    {
        ArgumentNullException.ThrowIfNull(globs);
        if (globs.Length == 0 || Array.Exists(globs, string.IsNullOrWhiteSpace))
        {
            throw new ArgumentException(
                "Give at least one glob, such as \"**/*.Plugin.dll\", and no empty one.", nameof(globs));
        }

        var matcher = new Matcher();
        matcher.AddIncludePatterns(globs);
        return path => matcher.Match(AppContext.BaseDirectory, path).HasMatches;
    }

    private PluginOptions Add(List<Func<string, bool>> tests, Func<string, bool> predicate)
    {
        ArgumentNullException.ThrowIfNull(predicate);
        tests.Add(predicate);
        return this;
    }
}
