using System.Collections.Immutable;
using Microsoft.CodeAnalysis.Diagnostics;

namespace Interception.Analyzers;

/// <summary>
/// Runs the checks. Each reports inside the class or the call that it is given, so that an editor shows it as one
/// types.
/// </summary>
[DiagnosticAnalyzer(LanguageNames.CSharp)]
internal sealed class InterceptionAnalyzer : DiagnosticAnalyzer
{
    public override ImmutableArray<DiagnosticDescriptor> SupportedDiagnostics => Descriptors.All;

    public override void Initialize(AnalysisContext context)
    {
        context.EnableConcurrentExecution();
        context.ConfigureGeneratedCodeAnalysis(
            GeneratedCodeAnalysisFlags.Analyze | GeneratedCodeAnalysisFlags.ReportDiagnostics);
        context.RegisterCompilationStartAction(Start);
    }

    private static void Start(CompilationStartAnalysisContext context)
    {
        if (!context.Compilation.ReferencedAssemblyNames.Any(name => name.Name == Library.Name))
        {
            return;
        }

        var project = new ProjectSettings(
            context.Compilation, context.Options.AnalyzerConfigOptionsProvider.GlobalOptions);
        var code = new CodeReader(context.Compilation, project);
        var markers = new MarkerReader(new AttributeKinds(code));
        var coverage = new Coverage(markers);
        var woven = new WovenClasses(context.Compilation, project, markers, code);

        var misplaced = new MisplacedMarkerCheck(markers, project);
        context.RegisterSymbolAction(misplaced.CheckType, SymbolKind.NamedType);
        context.RegisterOperationAction(
            misplaced.CheckFunction, OperationKind.AnonymousFunction, OperationKind.LocalFunction);
        var unsupported = new UnsupportedMethodCheck(markers, coverage, woven, code, project);
        context.RegisterSymbolAction(unsupported.Check, SymbolKind.NamedType);
        context.RegisterSymbolAction(new FallbackCheck(markers, coverage).Check, SymbolKind.NamedType);
        context.RegisterSymbolAction(InterceptorAttributeCheck.Check, SymbolKind.NamedType);
        context.RegisterOperationAction(new ConstructorCallCheck(markers, coverage).Check, OperationKind.Invocation);
        context.RegisterOperationAction(new GetTypeCheck(coverage, woven, project).Check, OperationKind.Invocation);
        context.RegisterOperationAction(new TwinCheck(woven, project).Check, OperationKind.Invocation);
        if (project.IsTest)
        {
            return;
        }

        context.RegisterOperationAction(new NewCheck(coverage).Check, OperationKind.ObjectCreation);
        if (project.IsProgram)
        {
            var setup = new SetupCheck(new SetupSearch(context.Compilation, code), coverage);
            context.RegisterOperationAction(setup.Check, OperationKind.Invocation);
        }
    }
}
