using Mono.Cecil;
using Mono.Cecil.Cil;
using Mono.Cecil.Rocks;
using static Mono.Cecil.Cil.Instruction;

namespace Interception.Build;

/// <summary>
/// Has a guarded class's constructors tell the library when they run. No container can attach an object before they
/// end, so a guarded method that they call must not be reported as unguarded.
/// <code>
/// public Vault()
/// {
///     Weaving.BeginConstruction(ref &lt;Interception&gt;);
///     ...
///     Weaving.EndConstruction(ref &lt;Interception&gt;);
/// }
/// </code>
/// </summary>
internal static class Construction
{
    public static void Mark(MethodDefinition constructor, FieldReference field, Imports imports)
    {
        // Added instructions may push a short branch's target out of reach.
        var body = constructor.Body;
        body.SimplifyMacros();
        foreach (var exit in body.Instructions.Where(instruction => instruction.OpCode == OpCodes.Ret).ToList())
        {
            // Branches and symbols that point at the old instruction must land on the first of the new ones.
            exit.OpCode = OpCodes.Ldarg_0;
            InsertAfter(body, exit, [.. CallWithField("EndConstruction"), Create(OpCodes.Ret)]);
        }

        List<Instruction> begin = [Create(OpCodes.Ldarg_0), .. CallWithField("BeginConstruction")];
        var type = constructor.DeclaringType;
        if (body.Instructions.FirstOrDefault(instruction => CallsConstructorOf(type, instruction)) is { } chained)
        {
            // The constructor that `this(...)` names has ended the construction, and this one's body is still to come.
            InsertAfter(body, chained, begin);
        }
        else
        {
            Prologue.Insert(constructor, begin);
        }

        body.OptimizeMacros();

        Instruction[] CallWithField(string name) =>
            [Create(OpCodes.Ldflda, field), Create(OpCodes.Call, imports.Weaving(name))];
    }

    private static bool CallsConstructorOf(TypeDefinition type, Instruction instruction) =>
        instruction.OpCode == OpCodes.Call
        && instruction.Operand is MethodReference { Name: ".ctor" } called
        && called.DeclaringType.GetElementType() == type;

    private static void InsertAfter(MethodBody body, Instruction previous, List<Instruction> code)
    {
        var editor = body.GetILProcessor();
        foreach (var instruction in code)
        {
            editor.InsertAfter(previous, instruction);
            previous = instruction;
        }
    }
}
