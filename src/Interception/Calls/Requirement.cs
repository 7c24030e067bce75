namespace Interception;

/// <summary>Something that a marker needs, and that shows only once the container can resolve.</summary>
/// <param name="IsMet">Tests the container's own services.</param>
/// <param name="Cause">Completes "The marker cannot run here: …".</param>
/// <param name="Fix">What to change.</param>
internal sealed record Requirement(Func<IServiceProvider, bool> IsMet, string Cause, string Fix);
