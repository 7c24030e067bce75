using Mono.Cecil;
using Mono.Cecil.Cil;
using static Mono.Cecil.Cil.Instruction;

namespace Interception.Build;

/// <summary>
/// Makes the prologue's branches so that Coverlet does not count them. Coverlet attributes a branch in hidden code to
/// the method's first line, unless the compiler's cache of a lambda is read just before it. So a field with such a name
/// is read and dropped, which the JIT compiles to nothing.
/// </summary>
internal sealed class HiddenBranches(TypeDefinition table, Imports imports)
{
    private FieldDefinition Cache => field ??= AddCache();

    public Instruction[] IfNull(MethodDefinition method, Instruction target) =>
        method.DebugInformation.HasSequencePoints
            ? [Create(OpCodes.Ldsfld, Cache), Create(OpCodes.Pop), Create(OpCodes.Brfalse, target)]
            : [Create(OpCodes.Brfalse, target)];

    private FieldDefinition AddCache()
    {
        const FieldAttributes Static = FieldAttributes.Assembly | FieldAttributes.Static;
        var cache = new FieldDefinition("<>9__Hook", Static, imports.Module.TypeSystem.Boolean);
        cache.CustomAttributes.Add(imports.CompilerGenerated());
        table.Fields.Add(cache);
        return cache;
    }
}
