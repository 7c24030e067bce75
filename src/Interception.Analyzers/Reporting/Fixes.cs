namespace Interception.Analyzers;

/// <summary>
/// The keys by which a diagnostic tells a code fix that it applies. The code fixes compile this file too.
/// </summary>
internal static class Fixes
{
    public const string NoIntercept = nameof(NoIntercept);
    public const string Woven = nameof(Woven);
}
