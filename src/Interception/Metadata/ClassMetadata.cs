namespace Interception;

/// <summary>Everything that is known of one class once composites and rules have had their turn.</summary>
/// <param name="Class">The class and its metadata.</param>
/// <param name="Methods">All of its methods, also those that no marker on the class covers.</param>
/// <param name="Problems">What went wrong in reading it.</param>
/// <param name="HeldBack">The rules that matched the class, but leave its kind alone.</param>
/// <param name="Unloaded">The warnings about attributes that cannot be loaded.</param>
internal sealed record ClassMetadata(
    ScannedClass Class,
    IReadOnlyList<ScannedMethod> Methods,
    IReadOnlyList<InterceptionProblem> Problems,
    IReadOnlyList<Rule> HeldBack,
    IReadOnlyList<InterceptionProblem> Unloaded);
