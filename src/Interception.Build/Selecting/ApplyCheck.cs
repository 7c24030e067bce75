using System.Text.RegularExpressions;
using Mono.Cecil;

namespace Interception.Build;

/// <summary>
/// Finds the globs of <c>[assembly: Apply]</c> that match nothing. One that covers no class may have lost a guard.
/// </summary>
internal static class ApplyCheck
{
    public const string HowGlobsMatch =
        "A glob is compared with the namespace and class name, case included: "
        + "end it with .* for a namespace's classes, or .** for those below it too.";

    public static IEnumerable<Finding> Find(ApplyLine line, List<TypeDefinition> classes)
    {
        var matched = classes.FindAll(line.Matches);
        if (matched.Count == 0)
        {
            return [At(line.Glob, $"{line} matches no class of this assembly. {HowGlobsMatch}", isError: true)];
        }

        if (!matched.Exists(line.Covers))
        {
            var message = $"{line} covers no class, since Exclude takes out all that it matches. "
                + "Narrow Exclude, or remove the line.";
            return [At(line.Glob, message, isError: true)];
        }

        return from glob in line.Exclude
               let pattern = new NameGlob(glob)
               where !matched.Exists(type => pattern.IsMatch(type.FullName))
               select At(glob, $"\"{glob}\" in Exclude takes no class out of {line}. {HowGlobsMatch}", isError: false);
    }

    private static Finding At(string glob, string message, bool isError) =>
        new(StepIds.GlobMatchesNothing, message, sourcePattern: Regex.Escape($"\"{glob}\"")) { IsError = isError };
}
