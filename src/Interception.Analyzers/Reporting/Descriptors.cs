using System.Collections.Immutable;

namespace Interception.Analyzers;

/// <summary>The ids that the analyzers report. Each has a section in docs/problems.md.</summary>
internal static class Descriptors
{
    // The severity here is the highest that an id gets. A finding can be lower, and a project's own setting overrides
    // both.
    public static ImmutableArray<DiagnosticDescriptor> All { get; } =
    [
        Describe(ProblemIds.UnsupportedSignature, "The signature cannot be intercepted", DiagnosticSeverity.Warning),
        Describe(ProblemIds.AsyncVoid, "The method is async void", DiagnosticSeverity.Warning),
        Describe(
            ProblemIds.UnsupportedMember,
            "The marker is on something that cannot be intercepted",
            DiagnosticSeverity.Warning),
        Describe(
            ProblemIds.ByRefOnDeferredCall,
            "A task or stream method has a ref or out parameter",
            DiagnosticSeverity.Warning),
        Describe(
            ProblemIds.AmbiguousTwins,
            "CreateFactory cannot choose a woven class's constructor",
            DiagnosticSeverity.Warning),
        Describe(ProblemIds.NeverSetUp, "The program never sets interception up", DiagnosticSeverity.Warning),
        Describe(ProblemIds.MadeWithNew, "A marked class is made with new", DiagnosticSeverity.Warning),
        Describe(
            ProblemIds.CalledByConstructor, "A constructor calls its own marked method", DiagnosticSeverity.Warning),
        Describe(ProblemIds.NotAMarker, "An attribute is an interceptor, but no marker", DiagnosticSeverity.Info),
        Describe(ProblemIds.TypeOfProxy, "GetType() gives the proxy's type", DiagnosticSeverity.Info),
        Describe(ProblemIds.UnfitFallback, "A fallback names no fitting method", DiagnosticSeverity.Info),
        Describe(
            ProblemIds.TwinInTheWay,
            "The configuration binder cannot construct a woven class",
            DiagnosticSeverity.Warning),
    ];

    public static DiagnosticDescriptor Of(string id) => All.First(descriptor => descriptor.Id == id);

    private static DiagnosticDescriptor Describe(string id, string title, DiagnosticSeverity severity) =>
        new(id, title, "{0}: {1} {2}", Library.Name, severity, isEnabledByDefault: true);
}
