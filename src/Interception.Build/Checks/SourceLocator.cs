using System.Text.RegularExpressions;
using Mono.Cecil;

namespace Interception.Build;

/// <summary>
/// Finds the file and line of a warning. Symbols have lines only for code, so a class or an attribute is looked for in
/// the source text.
/// </summary>
internal sealed class SourceLocator(string[] sources)
{
    private readonly Dictionary<string, string[]> _lines = [];

    public (string File, int Line)? Find(Finding finding) => finding.Type is { } type
        ? Find(type)
        : FirstLine(sources, line => line.Contains("assembly") && Regex.IsMatch(line, finding.SourcePattern!));

    private static TypeDefinition Outermost(TypeDefinition type) =>
        type.IsNested ? Outermost(type.DeclaringType) : type;

    private (string, int)? Find(TypeDefinition type)
    {
        // The pattern passes over lines that are comments.
        var name = Regex.Escape(Names.Bare(type));
        var declaration = new Regex($@"^(?!\s*(?://|/?\*)).*?\b(?:class|interface|record|struct)\s+@?{name}\b");
        var inNamespace = new Regex($@"\bnamespace\s+{Regex.Escape(Outermost(type).Namespace)}\s*(?:[;{{]|$)");
        return FirstLine(sources.OrderByDescending(file => Lines(file).Any(inNamespace.IsMatch)), declaration.IsMatch);
    }

    private (string, int)? FirstLine(IEnumerable<string> files, Predicate<string> matches)
    {
        foreach (var file in files)
        {
            if (Array.FindIndex(Lines(file), matches) is >= 0 and var index)
            {
                return (file, index + 1);
            }
        }

        return null;
    }

    private string[] Lines(string file)
    {
        if (!_lines.TryGetValue(file, out var lines))
        {
            _lines[file] = lines = File.Exists(file) ? File.ReadAllLines(file) : [];
        }

        return lines;
    }
}
