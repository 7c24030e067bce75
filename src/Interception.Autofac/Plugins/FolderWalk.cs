namespace Interception.Autofac;

/// <summary>Lists the DLLs below a folder, each once however it is linked.</summary>
internal sealed class FolderWalk(PluginOptions options, List<InterceptionProblem> problems)
{
    // Build leftovers, and the platform-specific parts of packages, which a plug-in's .deps.json leads to.
    private static readonly string[] SkippedFolders = ["obj", "ref", "refint", "runtimes"];

    private readonly HashSet<string> _seen = [];
    private readonly List<Dll> _found = [];

    /// <summary>Lists the DLLs, in the ordinal order of their relative paths.</summary>
    public List<Dll> Run(string root)
    {
        if (Directory.Exists(root))
        {
            Visit(RealPath(root), "");
        }
        else
        {
            var cause = File.Exists(root)
                ? "It is a file, and plug-ins are loaded from a folder."
                : "The plug-in folder does not exist.";
            problems.Add(new(
                ModuleProblemIds.PluginUnreadable,
                root,
                cause,
                "Create the folder, or correct the path. A relative one starts at the application's own folder."));
        }

        return [.. _found.OrderBy(dll => dll.RelativePath, StringComparer.Ordinal)];
    }

    /// <summary>The path with every link in it followed. A link that leads to itself is left as it is.</summary>
    private static string RealPath(string path)
    {
        path = Path.TrimEndingDirectorySeparator(path);
        if (Path.GetDirectoryName(path) is not { } parent)
        {
            return path;
        }

        path = Path.Join(RealPath(parent), Path.GetFileName(path));
        FileSystemInfo entry = Directory.Exists(path) ? new DirectoryInfo(path) : new FileInfo(path);
        try
        {
            var target = entry.LinkTarget is null ? null : entry.ResolveLinkTarget(returnFinalTarget: true);
            return target is { Exists: true } ? RealPath(target.FullName) : path;
        }
        catch (IOException)
        {
            return path;
        }
    }

    private void Visit(string folder, string prefix)
    {
        if (!_seen.Add(folder))
        {
            return;
        }

        // Links come last, so that a file which is also there under its own name is listed by that name.
        var entries = List(folder)
            .Where(entry => !entry.Name.StartsWith('.'))
            .OrderBy(entry => entry.LinkTarget is not null)
            .ThenBy(entry => entry.Name, StringComparer.Ordinal);
        foreach (var entry in entries)
        {
            var relative = prefix + entry.Name;
            var real = entry.LinkTarget is null ? entry.FullName : RealPath(entry.FullName);
            if (entry is DirectoryInfo)
            {
                if (!SkippedFolders.Contains(entry.Name, StringComparer.OrdinalIgnoreCase)
                    && options.TakesFolder(relative)
                    && !Paths.IsWithin(folder, real))
                {
                    Visit(real, relative + "/");
                }
            }
            else if (entry.Extension.Equals(".dll", StringComparison.OrdinalIgnoreCase) && _seen.Add(real))
            {
                _found.Add(new(real, relative, options.TakesFile(relative)));
            }
        }
    }

    private FileSystemInfo[] List(string folder)
    {
        try
        {
            return new DirectoryInfo(folder).GetFileSystemInfos();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            problems.Add(new(
                ModuleProblemIds.PluginUnreadable,
                folder,
                $"The folder cannot be read: {error.Message}",
                "Let the application read it, or leave it out with Ignore."));
            return [];
        }
    }

    /// <summary>A file, and whether the options let it be a plug-in.</summary>
    internal sealed record Dll(string Path, string RelativePath, bool IsChosen);
}
