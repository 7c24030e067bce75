using System.Text.RegularExpressions;

namespace Interception;

/// <summary>
/// Matches a class's namespace and name. <c>*</c> is any text within one part, <c>**</c> is any number of parts, and
/// parts are separated by <c>.</c>, <c>/</c>, <c>\</c> or <c>+</c>. A generic class goes by its name without arity.
/// </summary>
internal sealed class NameGlob
{
    private static readonly char[] Separators = ['.', '/', '\\', '+'];

    private readonly Regex _regex;

    public NameGlob(string pattern, bool ignoreCase = false)
    {
        var parts = Parts(pattern).Select(part =>
            part == "**" ? @"(?:[^.]+\.)*" : Regex.Replace(Regex.Escape(part), @"(?:\\\*)+", "[^.]*") + @"\.");
        _regex = new Regex(
            "^" + string.Concat(parts) + "$",
            RegexOptions.CultureInvariant | (ignoreCase ? RegexOptions.IgnoreCase : RegexOptions.None));
    }

    /// <summary>Tests the full name of a class, or of a generic class's definition.</summary>
    public bool IsMatch(string fullName) => _regex.IsMatch(string.Join(".", Parts(fullName)) + ".");

    /// <summary>The parts of a name or a pattern.</summary>
    public static IEnumerable<string> Parts(string name) =>
        name.Split(Separators, StringSplitOptions.RemoveEmptyEntries).Select(part => part.Split('`')[0]);
}
