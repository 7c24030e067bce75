namespace Interception;

/// <summary>
/// The names by which the build step tells the library about a trimmed app. Trimming.targets has the first two as well.
/// </summary>
internal static class TrimmingNames
{
    public const string Switch = "Interception.IsTrimmed";

    /// <summary>
    /// The runtime setting that names the assemblies of the app's projects, with a slash between them.
    /// </summary>
    public const string Projects = "Interception.Projects";

    /// <summary>A class of the library that only the build step keeps.</summary>
    public const string Witness = "Interception.Platform/Witness";
}
