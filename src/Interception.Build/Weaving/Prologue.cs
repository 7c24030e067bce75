using Mono.Cecil;
using Mono.Cecil.Cil;

namespace Interception.Build;

/// <summary>Puts code before a method's own, where debuggers and coverage tools pass over it.</summary>
internal static class Prologue
{
    private const int HiddenLine = 0xFEEFEE;

    public static void Insert(MethodDefinition method, List<Instruction> code)
    {
        var instructions = method.Body.Instructions;
        for (var i = 0; i < code.Count; i++)
        {
            instructions.Insert(i, code[i]);
        }

        var symbols = method.DebugInformation;
        if (symbols.HasSequencePoints)
        {
            var document = symbols.SequencePoints[0].Document;
            var hidden = new SequencePoint(code[0], document) { StartLine = HiddenLine, EndLine = HiddenLine };
            symbols.SequencePoints.Insert(0, hidden);
        }

        // The outermost scope has to span the whole method.
        symbols.Scope?.Start = new InstructionOffset(code[0]);
    }
}
