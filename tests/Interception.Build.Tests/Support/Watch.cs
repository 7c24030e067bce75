using System.Collections.Concurrent;
using System.Diagnostics;

namespace Interception.Build.Tests;

/// <summary>A running <c>dotnet watch</c>. Nobody answers its prompts.</summary>
internal sealed class Watch : IDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(5);

    private readonly ConcurrentQueue<string> _lines = new();
    private readonly Workspace _workspace;
    private readonly Process _process;
    private int _read;

    public Watch(Workspace workspace, string project, params string[] options)
    {
        _workspace = workspace;
        var start = new ProcessStartInfo("dotnet", ["watch", .. options])
        {
            WorkingDirectory = workspace.PathOf(project),
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };

        // `dotnet test` hands its own MSBuild settings down, and a developer's may answer the prompts.
        string[] inherited = ["MSBuild", "DOTNET_WATCH", "NUGET_PACKAGES"];
        foreach (var name in start.Environment.Keys.Where(name => inherited.Any(own => name.StartsWith(own, StringComparison.OrdinalIgnoreCase))).ToList())
        {
            start.Environment.Remove(name);
        }

        start.Environment["MSBUILDDISABLENODEREUSE"] = "1";
        start.Environment["DOTNET_CLI_UI_LANGUAGE"] = "en";
        start.Environment["DOTNET_USE_POLLING_FILE_WATCHER"] = "1";
        start.Environment["DOTNET_WATCH_SUPPRESS_LAUNCH_BROWSER"] = "1";
        start.Environment["DOTNET_WATCH_SUPPRESS_BROWSER_REFRESH"] = "1";
        _process = Process.Start(start)!;
        _process.OutputDataReceived += (_, line) => _lines.Enqueue(line.Data ?? "");
        _process.ErrorDataReceived += (_, line) => _lines.Enqueue(line.Data ?? "");
        _process.BeginOutputReadLine();
        _process.BeginErrorReadLine();
    }

    public string Output => string.Join(Environment.NewLine, _lines);

    /// <summary>Replaces text in a file, and returns the next line of output that has <paramref name="awaited"/>.</summary>
    public string Edit(string file, string old, string replacement, string awaited)
    {
        var path = _workspace.PathOf(file);
        var text = File.ReadAllText(path);
        Assert.Contains(old, text);

        // Swapped in whole, so that the tool never reads half of it.
        File.WriteAllText(_workspace.PathOf("edit"), text.Replace(old, replacement));
        var before = _lines.Count;
        File.Move(_workspace.PathOf("edit"), path, overwrite: true);

        // The tool misses what is saved just as it starts the app.
        return WaitFor(awaited, meanwhile: () =>
        {
            if (!_lines.Skip(before).Any(line => line.Contains(Path.GetFileName(file))))
            {
                File.SetLastWriteTimeUtc(path, DateTime.UtcNow);
            }
        });
    }

    public string WaitFor(string awaited, Action? meanwhile = null)
    {
        for (var (clock, round) = (Stopwatch.StartNew(), 1); clock.Elapsed < Patience && !_process.HasExited; round++)
        {
            foreach (var line in _lines.Skip(_read))
            {
                _read++;
                if (line.Contains(awaited))
                {
                    return line;
                }
            }

            Thread.Sleep(100);
            if (round % 30 == 0)
            {
                meanwhile?.Invoke();
            }
        }

        throw new TimeoutException($"No line has '{awaited}':{Environment.NewLine}{Output}");
    }

    public void Rewind() => _read = 0;

    public void Dispose()
    {
        _process.Kill(entireProcessTree: true);
        _process.WaitForExit(Patience);
        _process.Dispose();
    }
}
