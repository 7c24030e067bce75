namespace Interception.Autofac;

/// <summary>Works out why a pattern matches nothing.</summary>
internal static class GlobHints
{
    private const int Shown = 3;

    private static readonly string[] FileEndings = [".cs", ".vb", ".fs", ".dll", ".ts", ".js", ".{ts,js}", ".*"];

    public static Hint For(ModuleGlob glob, Type module, AssemblyTypes types)
    {
        if (glob.IsEmpty)
        {
            return new("It is empty.", "Give a pattern such as \"Services/**\".");
        }

        if (glob.GoesUp)
        {
            return new("A pattern cannot go up with \"..\".", "Start it with / and give the whole namespace.");
        }

        var pattern = glob.Pattern;
        var assembly = module.Assembly.GetName().Name;
        var nearest = $"It stands for {glob.FullPattern} in the assembly {assembly}, "
            + $"where the nearest namespaces are {Nearest(glob, types)}.";
        var ending = Array.Find(FileEndings, known => pattern.EndsWith(known, StringComparison.OrdinalIgnoreCase));
        if (ending is not null && (ending != ".*" || First(pattern[..^ending.Length]) is not null))
        {
            return new(
                $"Patterns match namespaces and class names, which have no file ending such as {ending}. {nearest}",
                $"Write \"{pattern[..^ending.Length]}\".");
        }

        if (First(pattern, ignoreCase: true) is { } other)
        {
            return new($"It differs in letter case from {other}. {nearest}", "Write it in the same case as the code.");
        }

        var inside = pattern.TrimEnd('/', '\\', '.', '*') + "/**";
        if (First(inside) is not null && inside.StartsWith(pattern.TrimEnd('*'), StringComparison.Ordinal))
        {
            return new($"The classes lie deeper than it reaches. {nearest}", $"Write \"{inside}\".");
        }

        if (First("/" + pattern) is not null)
        {
            return new(
                $"It is relative to the module's namespace. {nearest}",
                $"Write \"/{pattern}\" to make it absolute.");
        }

        return new(
            nearest, "Correct the pattern, or remove it. It goes by the classes' namespaces, not by their folders.");

        string? First(string candidate, bool ignoreCase = false) =>
            types.All.FirstOrDefault(new ModuleGlob(candidate, module, ignoreCase).IsMatch)?.Name;
    }

    /// <summary>For a pattern that matches types, none of which its attribute takes.</summary>
    public static Hint ForOtherKinds(IReadOnlyList<AssemblyTypes.Entry> matches)
    {
        var more = matches.Count > Shown ? $" and {matches.Count - Shown} more" : "";
        var list = string.Join(", ", matches.Take(Shown).Select(entry => entry.Name));
        return matches.FirstOrDefault(entry => entry.Failure is not null) is { } broken
            ? new(
                $"{broken.Name} cannot load: {broken.Failure!.Message.Trim()}",
                "Deploy the assembly that it needs, or remove the pattern.")
            : new(
                $"It finds only {list}{more}.",
                "Correct the pattern, or remove it. "
                    + "Abstract classes and those with no public constructor do not count.");
    }

    private static string Nearest(ModuleGlob glob, AssemblyTypes types) => string.Join(", ", types.All
        .Select(entry => entry.Namespace)
        .Distinct()
        .OrderBy(space => Spelling.Distance(space, glob.Stem))
        .Take(Shown)
        .Select(space => space.Length == 0 ? "the global one" : space));

    internal sealed record Hint(string Cause, string Fix);
}
