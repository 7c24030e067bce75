using System.Runtime.CompilerServices;

namespace Native;

internal static class Expect
{
    public static int Passed { get; private set; }

    public static int Failed { get; private set; }

    public static void Equal(string expected, string actual, [CallerLineNumber] int line = 0) => Note(expected == actual, expected, actual, line);

    public static void Contains(string expected, string actual, [CallerLineNumber] int line = 0) =>
        Note(actual.Contains(expected, StringComparison.Ordinal), expected, actual, line);

    private static void Note(bool holds, string expected, string actual, int line)
    {
        if (holds)
        {
            Passed++;
            return;
        }

        Failed++;
        Console.WriteLine($"Line {line}: expected <{expected}>, got <{actual}>");
    }
}
