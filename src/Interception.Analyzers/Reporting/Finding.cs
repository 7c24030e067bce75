using System.Collections.Immutable;

namespace Interception.Analyzers;

/// <summary>A problem in the container's form: the member, a sentence with the cause, and one with the fix.</summary>
internal sealed class Finding(string id, string member, string cause, string fix)
{
    /// <summary>
    /// Whether the finding is a warning and not a suggestion. A warning fails a build that treats warnings as errors.
    /// </summary>
    public bool IsWarning { get; set; }

    /// <summary>The one of <see cref="Fixes"/> that would mend it, if any.</summary>
    public string? CodeFix { get; set; }

    public Diagnostic At(Location place) => Diagnostic.Create(
        Descriptors.Of(id),
        place,
        IsWarning ? DiagnosticSeverity.Warning : DiagnosticSeverity.Info,
        additionalLocations: null,
        CodeFix is null ? null : ImmutableDictionary<string, string?>.Empty.Add(CodeFix, null),
        member,
        cause,
        fix);
}
