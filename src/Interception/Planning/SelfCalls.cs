using System.Reflection;

namespace Interception;

/// <summary>Finds where a class's own code calls one of its methods, which a forwarding proxy would not see.</summary>
internal sealed class SelfCalls(Type type)
{
    private readonly List<MemberUse> _uses = ClassCode.UsesIn([.. Types.Hierarchy(type), .. type.GetInterfaces()], withNestedClasses: false);
    private readonly List<Type> _held = [.. Types.Hierarchy(type).SelectMany(level => level.GetFields(MethodScanner.Declared)).Select(field => field.FieldType)];

    /// <summary>The name of a method that calls <paramref name="callee"/> or makes a delegate of it, or null.</summary>
    public string? CallerOf(ClassMethod callee) =>
        _uses.Find(use => (use.In is MethodInfo || use.MakesDelegate) && !IsBridgeTo(callee, use.In) && (Calls(use, callee) || MayBindTo(use, callee)))?.WrittenIn;

    private static bool Holds(Type field, Type contract) =>
        contract.IsAssignableFrom(field) || field.GetElementType() == contract || field.GenericTypeArguments.Contains(contract);

    private static bool IsBridgeTo(ClassMethod callee, MethodBase caller) =>
        callee.Implements.Count > 0 && caller.IsPrivate && caller.Name.EndsWith("." + callee.Info.Name, StringComparison.Ordinal);

    // A call with a dynamic argument has nothing but the method's name.
    private static bool MayBindTo(MemberUse use, ClassMethod callee) =>
        use.Member is { Name: "InvokeMember", DeclaringType.FullName: "Microsoft.CSharp.RuntimeBinder.Binder" }
        && Instruction.Of(use.In).Exists(instruction => callee.Info.Name.Equals(instruction.Operand));

    // An object from outside may be `this` too, unless the class holds others of the interface, as a decorator does.
    private bool Calls(MemberUse use, ClassMethod callee) =>
        use.On != Holder.None
        && (callee.Info.HasSameMetadataDefinitionAs(use.Member)
            || (use.IsVirtual && callee.Overrides.Exists(use.Member.HasSameMetadataDefinitionAs))
            || (use.IsVirtual && callee.Implements.Exists(declaration => declaration.HasSameMetadataDefinitionAs(use.Member)
                && (use.On.HasFlag(Holder.This) || !_held.Exists(field => Holds(field, declaration.DeclaringType!))))));
}
