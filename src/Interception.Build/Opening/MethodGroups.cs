using Mono.Cecil;
using Mono.Cecil.Cil;
using Mono.Cecil.Rocks;

namespace Interception.Build;

/// <summary>
/// Binds delegates to the overrides of opened methods: <c>ldftn M; newobj Action</c> becomes
/// <c>dup; ldvirtftn M; newobj Action</c>. This is the one change that makes a method longer.
/// </summary>
internal static class MethodGroups
{
    public static void MakeVirtual(MethodBody body, Func<int, bool> isTarget)
    {
        // Added instructions may push a short branch's target out of reach.
        body.SimplifyMacros();
        foreach (var load in body.Instructions.ToArray())
        {
            var makesDelegate = load.OpCode.Code == Code.Ldftn && load.Next.OpCode.Code == Code.Newobj;
            if (makesDelegate && isTarget(((MethodReference)load.Operand).MetadataToken.ToInt32()))
            {
                MakeVirtual(body, load);
            }
        }

        body.OptimizeMacros();
    }

    private static void MakeVirtual(MethodBody body, Instruction load)
    {
        var method = (MethodReference)load.Operand;
        var added = new List<Instruction>();
        if (!IsOnThis(body, load))
        {
            // On null, ldvirtftn throws NullReferenceException, where the delegate's constructor threw
            // ArgumentException. Making the original delegate first keeps that, and adds no branch for coverage tools
            // to count.
            added.Add(Instruction.Create(OpCodes.Ldftn, method));
            added.Add(Instruction.Create(OpCodes.Newobj, (MethodReference)load.Next.Operand));
            added.Add(Instruction.Create(OpCodes.Pop));
            added.Add(Instruction.Create(OpCodes.Dup));
        }

        added.Add(Instruction.Create(OpCodes.Ldvirtftn, method));

        // Branches and symbols that point at the old instruction must land on the first of the new ones.
        load.OpCode = OpCodes.Dup;
        load.Operand = null;
        var editor = body.GetILProcessor();
        foreach (var instruction in added)
        {
            editor.InsertAfter(load, instruction);
            load = instruction;
        }
    }

    private static bool IsOnThis(MethodBody body, Instruction load) =>
        load.Previous.OpCode.Code == Code.Ldarg
        && load.Previous.Operand == body.ThisParameter
        && !body.Instructions.Any(branch => branch.Operand == load);
}
