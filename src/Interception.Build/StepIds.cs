namespace Interception.Build;

/// <summary>The ids of the step's own problems. Each has a section in docs/problems.md.</summary>
internal static class StepIds
{
    public const string Failed = "INT901";
    public const string GlobMatchesNothing = "INT902";
    public const string MisplacedGlob = "INT903";
    public const string NoSigningKey = "INT904";
    public const string UnknownMode = "INT905";
    public const string UnknownFlags = "INT906";
}
