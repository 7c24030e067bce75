using Microsoft.CodeAnalysis.Diagnostics;
using Microsoft.CodeAnalysis.Operations;

namespace Interception.Analyzers;

/// <summary>
/// INT031: a proxied class asks <c>GetType()</c> for something in which the proxy's type differs. Its name, for one, is
/// the same.
/// </summary>
internal sealed class GetTypeCheck(Coverage coverage, WovenClasses woven, ProjectSettings project)
{
    private static readonly HashSet<string> ChangedMembers =
    [
        "Assembly", "AssemblyQualifiedName", "Module", "BaseType", "IsSealed", "IsGenericType", "GenericTypeArguments",
        "GetGenericArguments", "GetGenericTypeDefinition", "Equals", "IsAssignableFrom", "IsInstanceOfType",
    ];

    public void Check(OperationAnalysisContext context)
    {
        var call = (IInvocationOperation)context.Operation;
        if (call.TargetMethod is not { Name: nameof(GetType), ContainingType.SpecialType: SpecialType.System_Object }
            || !call.IsOnThis())
        {
            return;
        }

        // Without the build step, a sealed class gets a proxy that only forwards to it.
        var type = context.ContainingSymbol.ContainingType;
        if (coverage.ChiefMarkerOf(type) is null
            || woven.NeedsNoProxy(type)
            || (type.IsSealed && !project.RunsBuildStep)
            || !context.IsHandWritten())
        {
            return;
        }

        if (UsesOf(call).Select(WhatChanges).FirstOrDefault(change => change is not null) is { } changed)
        {
            var finding = new Finding(
                ProblemIds.TypeOfProxy,
                Names.Of(type, context.ContainingSymbol),
                $"GetType() gives the proxy's type here, which changes {changed}.",
                "Use Proxy.GetOriginalType(GetType()), or put [Woven] on the class.")
            {
                CodeFix = woven.CanBeWoven(type) ? Fixes.Woven : null,
            };
            context.ReportDiagnostic(finding.At(call.Syntax.GetLocation()));
        }
    }

    /// <summary>The call itself, or each use of the variable that it initializes.</summary>
    private static IEnumerable<IOperation> UsesOf(IOperation call) =>
        call.Parent is IVariableInitializerOperation { Parent: IVariableDeclaratorOperation variable }
            ? call.UsesOfLocal(variable.Symbol)
            : [call];

    private static string? WhatChanges(IOperation type) => type.Parent switch
    {
        IConversionOperation conversion => WhatChanges(conversion),
        IPropertyReferenceOperation use when ChangedMembers.Contains(use.Property.Name) => $"its {use.Property.Name}",
        IInvocationOperation use when ChangedMembers.Contains(use.TargetMethod.Name) =>
            $"the result of {use.TargetMethod.Name}",
        IArgumentOperation { Parent: IInvocationOperation { TargetMethod.Name: "GetTypeInfo" } same } =>
            WhatChanges(same),
        IArgumentOperation { Parent: IInvocationOperation use }
            when use.TargetMethod.Name is nameof(Equals) or nameof(ReferenceEquals) => "the comparison",
        IBinaryOperation { OperatorKind: BinaryOperatorKind.Equals or BinaryOperatorKind.NotEquals } comparison
            when !comparison.ChildOperations.Any(side => side.ConstantValue.HasValue) => "the comparison",
        _ => null,
    };
}
