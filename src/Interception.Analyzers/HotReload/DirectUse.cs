using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace Interception.Analyzers;

/// <summary>
/// Recognises the code that may reach a method without going through its proxy, if the build step does not rewrite it.
/// </summary>
internal static class DirectUse
{
    public static bool Is(IOperation operation, ChangedTypes changed) => operation switch
    {
        IMethodReferenceOperation { Instance: not null } group => changed.HasClass(group.Method.ContainingType),

        // The step changes such a signature, and hot reload would ask for the one in the source.
        IArgumentOperation { Parameter: { RefKind: RefKind.In or RefKind.RefReadOnlyParameter } parameter }
            when changed.HasClass(parameter.ContainingType) => true,
        _ => !MayBeNull(operation) && changed.HasClass(operation.Type),
    };

    // A call on a value that may be null has to check it, so it is virtual whatever the method. That leaves `this`,
    // `new` and `?.`, and whatever the language gains. A value that only passes another on is as safe as the other,
    // which is looked at on its own.
    private static bool MayBeNull(IOperation value) => value is
        ILocalReferenceOperation or IParameterReferenceOperation or IFieldReferenceOperation
        or IPropertyReferenceOperation or IArrayElementReferenceOperation or IInvocationOperation or IAwaitOperation
        or IDefaultValueOperation or IConversionOperation or IAssignmentOperation or IConditionalOperation
        or ICoalesceOperation or IConditionalAccessOperation or ISwitchExpressionOperation
        or IDeclarationExpressionOperation or IDiscardOperation or IThrowOperation or IInvalidOperation;
}
