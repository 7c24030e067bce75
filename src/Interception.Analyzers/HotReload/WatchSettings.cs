using Microsoft.CodeAnalysis;

namespace Interception.Analyzers;

/// <summary>
/// The file that HotReload.targets writes: <c>InterceptionRestartOnEdit</c> on the first line, and an analyzer's path
/// on each other.
/// </summary>
internal sealed class WatchSettings(string[] lines)
{
    public bool RestartsAlways => lines.Length == 0 || lines[0].Equals("Always", StringComparison.OrdinalIgnoreCase);

    public string[] Analyzers => [.. lines.Skip(1)];

    public static bool AreIn(AdditionalText file) =>
        file.Path.EndsWith(".Interception.watch", StringComparison.Ordinal);

    public static WatchSettings Read(AdditionalText file, CancellationToken token)
    {
        var lines = file.GetText(token)?.Lines.Select(line => line.ToString().Trim()) ?? [];
        return new([.. lines.Where(line => line.Length > 0)]);
    }
}
