using Mono.Cecil;
using Mono.Cecil.Cil;
using static Mono.Cecil.Cil.Instruction;

namespace Interception.Build;

/// <summary>
/// Makes branches that Coverlet does not count. It gives a hidden branch to the method's first line, unless a read of the
/// compiler's cache of a lambda comes just before. So a field of such a name is read and dropped, which the JIT compiles to nothing.
/// </summary>
internal sealed class HiddenBranches(TypeDefinition table, Imports imports)
{
    private FieldDefinition Cache => field ??= AddCache();

    public Instruction[] IfNull(MethodDefinition method, Instruction target) => method.DebugInformation.HasSequencePoints
        ? [Create(OpCodes.Ldsfld, Cache), Create(OpCodes.Pop), Create(OpCodes.Brfalse, target)]
        : [Create(OpCodes.Brfalse, target)];

    private FieldDefinition AddCache()
    {
        var cache = new FieldDefinition("<>9__Hook", FieldAttributes.Assembly | FieldAttributes.Static, imports.Module.TypeSystem.Boolean);
        cache.CustomAttributes.Add(imports.CompilerGenerated());
        table.Fields.Add(cache);
        return cache;
    }
}
