using Mono.Cecil;

namespace Interception.Build;

/// <summary>
/// Gives <c>in</c> and <c>ref readonly</c> parameters the signature that they have on a virtual method: with
/// <c>modreq(InAttribute)</c>. The runtime does not care, but C# refuses to call a virtual method that lacks it.
/// </summary>
internal static class ReadOnlyParameters
{
    /// <summary>Tests for a method that lacks the modifier, and that another project can call.</summary>
    public static bool NeedModifier(MethodDefinition method) =>
        method.HasParameters && method.Parameters.Any(LacksModifier) && IsVisibleOutside(method);

    /// <summary>
    /// Changes the methods' signatures, and the copies of them through which methods of generic classes are used.
    /// </summary>
    public static void AddModifier(ModuleDefinition module, List<MethodDefinition> methods)
    {
        var uses = methods.ToDictionary(method => (MethodReference)method, method => method);
        if (methods.Exists(method => method.DeclaringType.HasGenericParameters))
        {
            var names = new HashSet<string>(methods.Select(method => method.Name));
            var operands = module.GetTypes().SelectMany(type => type.Methods).Where(method => method.HasBody)
                .SelectMany(method => method.Body.Instructions).Select(instruction => instruction.Operand);
            foreach (var use in operands.OfType<MethodReference>().Select(use => use.GetElementMethod()))
            {
                if (names.Contains(use.Name)
                    && use.DeclaringType.GetElementType().IsDefinition
                    && use.Resolve() is { } method
                    && uses.ContainsKey(method))
                {
                    uses[use] = method;
                }
            }
        }

        var modifier = new TypeReference(
            "System.Runtime.InteropServices",
            "InAttribute",
            module,
            module.TypeSystem.CoreLibrary);
        var parameters =
            from use in uses
            from declared in use.Value.Parameters
            where LacksModifier(declared)
            select use.Key.Parameters[declared.Index];
        foreach (var parameter in parameters.ToList())
        {
            parameter.ParameterType = new RequiredModifierType(modifier, parameter.ParameterType);
        }
    }

    private static bool LacksModifier(ParameterDefinition parameter) =>
        parameter.ParameterType.IsByReference
        && (parameter.Has(CecilExtensions.CompilerServices, "IsReadOnlyAttribute")
            || parameter.Has(CecilExtensions.CompilerServices, "RequiresLocationAttribute"));

    private static bool IsVisibleOutside(MethodDefinition method) =>
        (!method.IsAssembly && !method.IsFamilyAndAssembly && IsVisibleOutside(method.DeclaringType))
        || method.Module.Assembly.Has(CecilExtensions.CompilerServices, "InternalsVisibleToAttribute");

    private static bool IsVisibleOutside(TypeDefinition type)
    {
        var isVisibleMember = type.IsNestedPublic || type.IsNestedFamily || type.IsNestedFamilyOrAssembly;
        return type.IsPublic || (isVisibleMember && IsVisibleOutside(type.DeclaringType));
    }
}
