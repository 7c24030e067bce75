namespace Interception;

/// <summary>Finds the name that a misspelled one was meant to be. Letter case does not count.</summary>
internal static class Spelling
{
    /// <summary>The candidate that takes the fewest edits. Null if there is no candidate.</summary>
    public static string? Nearest(string written, IEnumerable<string> candidates) =>
        candidates.MinBy(candidate => Distance(written, candidate));

    /// <summary>How many characters have to be added, removed or replaced to turn one text into the other.</summary>
    public static int Distance(string from, string to)
    {
        var previous = Enumerable.Range(0, to.Length + 1).ToArray();
        foreach (var letter in from)
        {
            var next = new int[previous.Length];
            next[0] = previous[0] + 1;
            for (var i = 1; i < next.Length; i++)
            {
                var replacing = char.ToUpperInvariant(letter) == char.ToUpperInvariant(to[i - 1]) ? 0 : 1;
                next[i] = Math.Min(previous[i - 1] + replacing, Math.Min(previous[i], next[i - 1]) + 1);
            }

            previous = next;
        }

        return previous[^1];
    }
}
