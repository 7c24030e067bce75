namespace Interception.Autofac;

/// <summary>Compares full paths.</summary>
internal static class Paths
{
    /// <summary>Whether <paramref name="path"/> is <paramref name="folder"/> or lies below it.</summary>
    public static bool IsWithin(string path, string folder) =>
        WithSeparator(path).StartsWith(WithSeparator(folder), StringComparison.Ordinal);

    private static string WithSeparator(string path) =>
        Path.EndsInDirectorySeparator(path) ? path : path + Path.DirectorySeparatorChar;
}
