using Mono.Cecil;
using Mono.Cecil.Cil;
using static Mono.Cecil.Cil.Instruction;

namespace Interception.Build;

/// <summary>
/// Handles the async methods that the runtime suspends itself, as .NET 11 does with <c>runtime-async=on</c>. Such a
/// method's signature has a task, but its code returns what is in the task. So its prologue has to await the task that
/// the chain gives:
/// <code>
/// return AsyncHelpers.Await(new &lt;Woven&gt;.&lt;Load&gt;0(found, id).Enter(0).ConfigureAwait(false));
/// </code>
/// </summary>
internal static class RuntimeAsync
{
    public const MethodImplAttributes Flag = (MethodImplAttributes)0x2000;

    public static bool IsTask(TypeReference type) =>
        type is { Namespace: "System.Threading.Tasks", Name: "Task" or "Task`1" or "ValueTask" or "ValueTask`1" };

    /// <summary>
    /// The code that turns the task on the stack into what the method's <c>ret</c> takes. None for any other method.
    /// </summary>
    public static List<Instruction> AwaitResultOf(MethodDefinition method, Imports imports)
    {
        if ((method.ImplAttributes & Flag) == 0)
        {
            return [];
        }

        var task = method.ReturnType.WithoutModifiers();
        var configure = task.Resolve().Methods.Single(candidate =>
            candidate.Name == "ConfigureAwait"
            && candidate.Parameters[0].ParameterType.MetadataType == MetadataType.Boolean);
        var awaitable = configure.ReturnType.Name;
        var await = imports.Module.ImportReference(imports.AsyncHelpers.Methods.Single(candidate =>
            candidate.Name == "Await" && candidate.Parameters[0].ParameterType.Name == awaitable));
        if (task is GenericInstanceType withResult)
        {
            await = new GenericInstanceMethod(await) { GenericArguments = { withResult.GenericArguments[0] } };
        }

        // The prologue must not wait for the caller's context: the method itself may have left it, and the caller may
        // be blocking it.
        return
        [
            .. task.IsValueType ? AddressOfValue(method, task) : [],
            Create(OpCodes.Ldc_I4_0),
            Create(task.IsValueType ? OpCodes.Call : OpCodes.Callvirt, imports.MethodOf(task, configure)),
            Create(OpCodes.Call, await),
        ];
    }

    private static Instruction[] AddressOfValue(MethodDefinition method, TypeReference type)
    {
        var variable = new VariableDefinition(type);
        method.Body.Variables.Add(variable);
        return [Create(OpCodes.Stloc, variable), Create(OpCodes.Ldloca, variable)];
    }
}
