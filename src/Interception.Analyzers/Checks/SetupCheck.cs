using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Diagnostics;
using Microsoft.CodeAnalysis.Operations;

namespace Interception.Analyzers;

/// <summary>
/// INT027: a program builds a container or a host, has marked classes, and never sets interception up.
/// </summary>
internal sealed class SetupCheck(SetupSearch setup, Coverage coverage)
{
    private const string Hosting = "Microsoft.Extensions.Hosting";
    private const string ForHost =
        "Call AddInterception() on the builder, or for Autofac UseInterception() or RegisterInterception().";

    public void Check(OperationAnalysisContext context)
    {
        var call = (IInvocationOperation)context.Operation;
        if (FixFor(call.TargetMethod) is not { } fix
            || !context.IsHandWritten()
            || setup.Finds(call.SemanticModel!, context.CancellationToken))
        {
            return;
        }

        var marked = setup.Assemblies.Where(UsesLibrary).SelectMany(assembly => assembly.GlobalNamespace.AllTypes())
            .Where(type => !type.IsAbstract && coverage.ChiefMarkerOf(type) is not null)
            .ToList();
        var guarded = marked.Find(type => coverage.ChiefMarkerOf(type)!.IsGuard && IsUsedBy(context.Compilation, type));
        if ((guarded ?? marked.FirstOrDefault()) is { } example)
        {
            var marker = Names.Attribute(coverage.ChiefMarkerOf(example)!.Type);
            var cause = $"Nothing sets interception up, so no marker runs, such as {marker} of {Names.Full(example)}.";
            var finding = new Finding(ProblemIds.NeverSetUp, context.Compilation.Assembly.Name, cause, fix)
            {
                IsWarning = guarded is not null,
            };
            var name = (call.Syntax as InvocationExpressionSyntax)?.Expression is MemberAccessExpressionSyntax access
                ? access.Name
                : call.Syntax;
            context.ReportDiagnostic(finding.At(name.GetLocation()));
        }
    }

    /// <summary>The set-up that goes with a call that builds a container or a host. Null for any other call.</summary>
    private static string? FixFor(IMethodSymbol method) => method.Name switch
    {
        "Build" when method.ContainingType.Is("Autofac", "ContainerBuilder") =>
            "Call RegisterInterception() on the builder.",
        "BuildServiceProvider" when method.Namespace() == "Microsoft.Extensions.DependencyInjection" =>
            "Call BuildInterceptedProvider() instead.",
        "Build" when method.ContainingType.IsOrImplements(Hosting, "IHostApplicationBuilder") => ForHost,
        "Build" or "RunConsoleAsync" or "Start" or "StartAsync" when IsOnHostBuilder(method) => ForHost,
        _ => null,
    };

    private static bool IsOnHostBuilder(IMethodSymbol method) =>
        (method.IsExtensionMethod ? method.Parameters.FirstOrDefault()?.Type : method.ContainingType)
            .IsOrImplements(Hosting, "IHostBuilder");

    // An assembly can take its markers from another, and then need not name the library itself.
    private static bool UsesLibrary(IAssemblySymbol assembly) =>
        assembly.Modules.SelectMany(module => module.ReferencedAssemblySymbols).Prepend(assembly)
            .Where(used => !Library.IsFramework(used))
            .SelectMany(used => used.Modules.SelectMany(module => module.ReferencedAssemblies))
            .Any(reference => reference.Name == Library.Name);

    // A tool may reference a library with guarded classes and use none of them.
    private static bool IsUsedBy(Compilation program, INamedTypeSymbol type) =>
        type.ContainingAssembly.IsSame(program.Assembly)
        || program.SyntaxTrees
            .SelectMany(file => file.GetRoot().DescendantTokens())
            .Any(token => token.ValueText == type.Name && token.Parent is SimpleNameSyntax);
}
