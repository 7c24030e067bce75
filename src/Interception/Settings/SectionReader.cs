using Microsoft.Extensions.Configuration;

namespace Interception;

/// <summary>
/// Turns the keys of a bound section into settings. A key is <c>Markers:{marker}:{setting}</c>, or
/// <c>For:{class or method}:{marker}:{setting}</c>. Whether those names exist is checked once the container is known.
/// </summary>
internal static class SectionReader
{
    private const string Markers = "Markers";
    private const string For = "For";

    public static SettingList Read(IConfiguration section)
    {
        List<ConfiguredSetting> settings = [];
        List<InterceptionProblem> problems = [];
        foreach (var group in section.GetChildren())
        {
            var isForAll = group.Key.Equals(Markers, StringComparison.OrdinalIgnoreCase);
            if (!isForAll && !group.Key.Equals(For, StringComparison.OrdinalIgnoreCase))
            {
                problems.Add(UnknownGroup(group));
                continue;
            }

            foreach (var (key, value) in group.AsEnumerable())
            {
                var parts = key[group.Path.Length..].Split(':', StringSplitOptions.RemoveEmptyEntries);
                var isComplete = parts.Length >= (isForAll ? 2 : 3);
                if (value is null)
                {
                    // It is a section that holds further keys, or JSON's null or {}, which sets nothing.
                    continue;
                }

                if (isComplete)
                {
                    settings.Add(isForAll ? ForAllUses(key, parts, value) : ForOneName(key, parts, value));
                }
                else
                {
                    problems.Add(Incomplete(key, group, isForAll));
                }
            }
        }

        // A method's name is longer than its class's, and so wins. Of two spellings of one name, the one that only an
        // environment variable needs comes last, so that it wins over a file's as any other variable does.
        var ordered = settings.OrderBy(setting => setting.Filter?.Length ?? 0)
            .ThenByDescending(setting => setting.Source.Count(letter => letter == '.'))
            .ThenBy(setting => setting.Source, StringComparer.OrdinalIgnoreCase);
        return new([.. ordered], problems);
    }

    private static ConfiguredSetting ForAllUses(string key, string[] parts, string value) =>
        new(key, target: null, parts[0], string.Join(':', parts[1..]), value);

    // In a variable such as For__Shop__Catalog__Cache__Enabled, each part of the class's name is a section.
    private static ConfiguredSetting ForOneName(string key, string[] parts, string value) =>
        new(key, string.Join('.', parts[..^2]), parts[^2], parts[^1], value);

    // A name that is like neither part is most likely a marker's, written one level too high.
    private static string NearestGroup(string written)
    {
        var nearest = Spelling.Nearest(written, [Markers, For])!;
        return Spelling.Distance(written, nearest) <= 2 ? nearest : $"{Markers}:{written}";
    }

    private static InterceptionProblem UnknownGroup(IConfigurationSection group) => new(
        ProblemIds.BadSetting,
        group.Path,
        $"The section has no part named {group.Key}.",
        $"Did you mean {NearestGroup(group.Key)}? "
        + $"{Markers} has the settings for all uses of a marker, and {For} those for one class or method.");

    private static InterceptionProblem Incomplete(string key, IConfigurationSection group, bool isForAll) => new(
        ProblemIds.BadSetting,
        key,
        isForAll
            ? "The key has a value, but does not name a marker and one of its settings."
            : "The key has a value, but does not name a class or a method, a marker and one of its settings.",
        $"Write it as in {group.Path}:{(isForAll ? "" : "Shop.Catalog:")}Cache:Enabled.");
}
