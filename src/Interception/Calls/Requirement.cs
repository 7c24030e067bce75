namespace Interception;

/// <summary>Something that a marker needs, and that shows only once the container can resolve.</summary>
/// <param name="FindObstacle">
/// Tests the container's own services, and gives the words of the refusal, or null if the marker can run.
/// </param>
/// <param name="IfTestThrows">The words of the refusal if the test throws.</param>
/// <param name="MaySkip">Whether a rule that skips what is unsupported keeps quiet about it.</param>
internal sealed record Requirement(
    Func<IServiceProvider, (string Cause, string Fix)?> FindObstacle,
    (string Cause, string Fix) IfTestThrows,
    bool MaySkip);
