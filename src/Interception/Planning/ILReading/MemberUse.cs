using System.Reflection;
using System.Reflection.Emit;

namespace Interception;

/// <summary>
/// An instruction that reads or writes an instance field, calls a method, or makes a delegate of one.
/// </summary>
/// <param name="In">The method or constructor that has the instruction.</param>
/// <param name="Code">Its opcode.</param>
/// <param name="Member">The field or method.</param>
/// <param name="On">Whose member it may be.</param>
/// <param name="TakesThis">Whether <c>this</c> is among the instruction's operands, arguments included.</param>
internal sealed record MemberUse(MethodBase In, OpCode Code, MemberInfo Member, PossibleObjects On, bool TakesThis)
{
    /// <summary>Whether it stands in a lambda, a local function, an iterator or an async method.</summary>
    public bool IsInGeneratedCode => GeneratedCode.Is(In);

    /// <summary>
    /// Whether the member may be that of <c>this</c>, or of the object that a static factory is making.
    /// </summary>
    public bool MayBeOnSelf => (On & (PossibleObjects.This | PossibleObjects.New)) != 0;

    public bool MakesDelegate => Code == OpCodes.Ldftn || Code == OpCodes.Ldvirtftn;

    public bool IsVirtual => Code == OpCodes.Callvirt || Code == OpCodes.Ldvirtftn;

    /// <summary>The name of the method as it was written.</summary>
    public string WrittenIn => GeneratedCode.WrittenNameOf(In);
}
