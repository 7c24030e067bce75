using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using System.Reflection.Emit;

namespace Interception;

/// <summary>One instruction of a method's body.</summary>
/// <param name="Offset">Where it starts.</param>
/// <param name="Code">Its opcode.</param>
/// <param name="Operand">
/// A member, a string, a variable's index or a branch's targets. Null for any other, and for a member that cannot load.
/// </param>
[UnconditionalSuppressMessage(
    "Trimming", "IL2026", Justification = "The IL and its tokens are read from the assembly as it runs.")]
internal readonly record struct Instruction(int Offset, OpCode Code, object? Operand)
{
    private const byte TwoBytePrefix = 0xFE;

    private static readonly Dictionary<short, OpCode> Codes =
        typeof(OpCodes).GetFields().Select(field => (OpCode)field.GetValue(null)!).ToDictionary(code => code.Value);

    private static readonly Dictionary<string, OpCode> LongForms =
        new[] { OpCodes.Ldarg, OpCodes.Starg, OpCodes.Ldloc, OpCodes.Ldloca, OpCodes.Stloc }
            .ToDictionary(code => code.Name!);

    /// <summary>
    /// Reads a body as it is written, with the short forms that name an argument or a local given as the long ones.
    /// </summary>
    public static List<Instruction> Of(MethodBase method)
    {
        var il = AttributeReader.Loadable(method, static method => method.GetMethodBody()?.GetILAsByteArray(), null)
            ?? [];
        var instructions = new List<Instruction>();
        for (var at = WovenType.StartOfOwnCode(method, il); at < il.Length;)
        {
            var code = Codes[il[at] == TwoBytePrefix ? (short)((TwoBytePrefix << 8) | il[at + 1]) : il[at]];
            var start = at + code.Size;
            var end = start + SizeOf(code.OperandType, il, start);
            instructions.Add(Lengthen(new(at, code, Read(method, code.OperandType, il[start..end], end))));
            at = end;
        }

        return instructions;
    }

    private static int SizeOf(OperandType type, byte[] il, int start) => type switch
    {
        OperandType.InlineNone => 0,
        OperandType.ShortInlineBrTarget or OperandType.ShortInlineI or OperandType.ShortInlineVar => 1,
        OperandType.InlineVar => 2,
        OperandType.InlineI8 or OperandType.InlineR => 8,
        OperandType.InlineSwitch => 4 + (4 * BitConverter.ToInt32(il, start)),
        _ => 4,
    };

    private static object? Read(MethodBase method, OperandType type, byte[] bytes, int next) => type switch
    {
        OperandType.InlineField or OperandType.InlineMethod => Resolve(method, BitConverter.ToInt32(bytes)),
        OperandType.InlineString => method.Module.ResolveString(BitConverter.ToInt32(bytes)),
        OperandType.ShortInlineVar => (int)bytes[0],
        OperandType.InlineVar => (int)BitConverter.ToUInt16(bytes),
        OperandType.ShortInlineBrTarget => new[] { next + (sbyte)bytes[0] },
        OperandType.InlineBrTarget => new[] { next + BitConverter.ToInt32(bytes) },
        OperandType.InlineSwitch => bytes.Chunk(4).Skip(1).Select(jump => next + BitConverter.ToInt32(jump)).ToArray(),
        _ => null,
    };

    private static MemberInfo? Resolve(MethodBase method, int token)
    {
        try
        {
            var member = method.Module.ResolveMember(
                token,
                method.DeclaringType!.GetGenericArguments(),
                method.IsGenericMethod ? method.GetGenericArguments() : null);

            // A signature loads its types only when it is read.
            _ = (member as MethodBase)?.GetParameters();
            return member;
        }
        catch (Exception error) when (error is ArgumentException or BadImageFormatException or IOException
            or TypeLoadException or MissingMemberException)
        {
            return null;
        }
    }

    // As in ldloc.2, whose name has the index, and ldloc.s.
    private static Instruction Lengthen(Instruction read) =>
        read.Code.Name!.Split('.') is [var name, var suffix] && LongForms.TryGetValue(name, out var code)
        ? new(read.Offset, code, read.Operand ?? suffix[0] - '0')
        : read;
}
