using System.Diagnostics;

namespace Interception.Benchmarks;

internal static class Command
{
    /// <summary>Runs a program to its end, and gives what it has printed.</summary>
    public static string Run(string program, params string[] arguments)
    {
        using var process = Process.Start(new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true })!;
        var output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return process.ExitCode == 0 ? output : throw new InvalidOperationException($"{program} {string.Join(' ', arguments)} failed.\n{output}");
    }
}
