using Microsoft.CodeAnalysis.Diagnostics;
using Microsoft.CodeAnalysis.Operations;

namespace Interception.Analyzers;

/// <summary>Small questions about the compiler's operations.</summary>
internal static class Operations
{
    public static IEnumerable<IOperation> Ancestors(this IOperation operation)
    {
        for (var outer = operation.Parent; outer is not null; outer = outer.Parent)
        {
            yield return outer;
        }
    }

    public static IOperation Root(this IOperation operation) => operation.Ancestors().LastOrDefault() ?? operation;

    /// <summary>The innermost lambda or local function around the operation. Null if there is none.</summary>
    public static IOperation? EnclosingFunction(this IOperation operation) =>
        operation.Ancestors().FirstOrDefault(outer => outer is IAnonymousFunctionOperation or ILocalFunctionOperation);

    /// <summary>Each use of a local variable in the body that has the operation.</summary>
    public static IEnumerable<IOperation> UsesOfLocal(this IOperation operation, ILocalSymbol local) =>
        operation.Root().Descendants().OfType<ILocalReferenceOperation>().Where(use => use.Local.IsSame(local));

    public static bool IsOnThis(this IInvocationOperation call) =>
        call.Instance is IInstanceReferenceOperation { ReferenceKind: InstanceReferenceKind.ContainingTypeInstance };

    /// <summary>
    /// Whether a person can change the code. That goes for a Razor file's, which the generated file points back to.
    /// </summary>
    public static bool IsHandWritten(this OperationAnalysisContext context) =>
        !context.IsGeneratedCode || context.Operation.Syntax.GetLocation().GetMappedLineSpan().HasMappedPath;
}
