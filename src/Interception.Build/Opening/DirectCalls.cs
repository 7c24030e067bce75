using System.Reflection.Metadata;
using System.Reflection.Metadata.Ecma335;
using Mono.Cecil;
using Mono.Cecil.Cil;
using MethodDefinition = Mono.Cecil.MethodDefinition;

namespace Interception.Build;

/// <summary>
/// Turns <c>call M</c> into <c>callvirt M</c> for opened methods. The compiler calls directly where it knows that the
/// object is not null: <c>M()</c>, <c>x?.M()</c>, <c>new X().M()</c>. Both instructions take five bytes, so the
/// assembly's bytes are patched in place.
/// </summary>
internal sealed class DirectCalls
{
    private const byte TwoBytePrefix = 0xFE;

    private static readonly OpCode[] OpCodesByValue = IndexOpCodes();

    private readonly CompiledAssembly _compiled;
    private readonly HashSet<MethodDefinition> _targets;
    private readonly Dictionary<int, bool> _isTarget = [];

    public DirectCalls(CompiledAssembly compiled, HashSet<MethodDefinition> targets)
    {
        _compiled = compiled;
        _targets = targets;
        foreach (var method in targets)
        {
            _isTarget[method.MetadataToken.ToInt32()] = true;
        }
    }

    /// <summary>Changes the calls, and returns the methods that make a delegate of a target.</summary>
    public List<MethodDefinition> MakeVirtual()
    {
        var delegateMakers = new List<MethodDefinition>();
        var image = _compiled.Image;
        foreach (var handle in image.Metadata.MethodDefinitions)
        {
            var address = image.Metadata.GetMethodDefinition(handle).RelativeVirtualAddress;
            if (address != 0 && Visit(image.Bytes, image.FindCode(address)))
            {
                delegateMakers.Add((MethodDefinition)_compiled.Module.LookupToken(MetadataTokens.GetToken(handle)));
            }
        }

        return delegateMakers;
    }

    public bool IsTarget(int token)
    {
        if (!_isTarget.TryGetValue(token, out var isTarget))
        {
            _isTarget[token] = isTarget = RefersToTarget(token);
        }

        return isTarget;
    }

    private bool RefersToTarget(int token)
    {
        var metadata = _compiled.Image.Metadata;
        var handle = MetadataTokens.EntityHandle(token);
        if (handle.Kind == HandleKind.MethodSpecification)
        {
            var genericMethod = metadata.GetMethodSpecification((MethodSpecificationHandle)handle).Method;
            return IsTarget(MetadataTokens.GetToken(genericMethod));
        }

        // A method of a generic class is named through an instance of that class.
        return handle.Kind == HandleKind.MemberReference
            && metadata.GetMemberReference((MemberReferenceHandle)handle).Parent.Kind == HandleKind.TypeSpecification
            && _compiled.Module.LookupToken(token) is MethodReference method
            && method.DeclaringType is GenericInstanceType { ElementType.IsDefinition: true }
            && _targets.Contains(method.Resolve());
    }

    private static OpCode[] IndexOpCodes()
    {
        var table = new OpCode[0x200];
        foreach (var field in typeof(OpCodes).GetFields())
        {
            var code = (OpCode)field.GetValue(null);
            table[code.Op2 + (code.Op1 == TwoBytePrefix ? 0x100 : 0)] = code;
        }

        return table;
    }

    private static int OperandSize(OperandType type, byte[] il, int position) => type switch
    {
        OperandType.InlineNone => 0,
        OperandType.ShortInlineBrTarget or OperandType.ShortInlineI => 1,
        OperandType.ShortInlineVar or OperandType.ShortInlineArg => 1,
        OperandType.InlineVar or OperandType.InlineArg => 2,
        OperandType.InlineI8 or OperandType.InlineR => 8,
        OperandType.InlineSwitch => 4 + (4 * BitConverter.ToInt32(il, position)),
        _ => 4,
    };

    // Patches the calls in one method's code, and returns whether that code makes a delegate of a target.
    private bool Visit(byte[] il, (int Start, int End) range)
    {
        var makesDelegate = false;
        for (var position = range.Start; position < range.End;)
        {
            var first = il[position++];
            var opCode = OpCodesByValue[first == TwoBytePrefix ? 0x100 + il[position++] : first];
            if (opCode.Code == Code.Call && IsTarget(BitConverter.ToInt32(il, position)))
            {
                il[position - 1] = OpCodes.Callvirt.Op2;
            }

            makesDelegate |= opCode.Code == Code.Ldftn && IsTarget(BitConverter.ToInt32(il, position));
            position += OperandSize(opCode.OperandType, il, position);
        }

        return makesDelegate;
    }
}
