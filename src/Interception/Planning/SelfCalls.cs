using System.Reflection;
using System.Runtime.CompilerServices;

namespace Interception;

/// <summary>Finds where a class's own code calls one of its methods, which a forwarding proxy would not see.</summary>
internal sealed class SelfCalls(Type type)
{
    private readonly List<MemberUse> _uses =
        ClassCode.UsesIn([.. Types.Hierarchy(type), .. type.GetInterfaces()], withNestedClasses: false);
    private readonly List<Type> _held = Types.Hierarchy(type)
        .SelectMany(level => level.GetFields(MethodScanner.Declared))
        .Select(field => field.FieldType)
        .ToList();

    /// <summary>The name of a method that calls <paramref name="callee"/> or makes a delegate of it, or null.</summary>
    public string? CallerOf(ClassMethod callee) =>
        _uses.Where(use => RunsLater(use) && !IsBridgeTo(callee, use.In))
            .FirstOrDefault(use => Calls(use, callee) || MayBindTo(use, callee))?.WrittenIn;

    private static bool Holds(Type field, Type contract) =>
        contract.IsAssignableFrom(field)
        || field.GetElementType() == contract
        || field.GenericTypeArguments.Contains(contract);

    private static bool IsBridgeTo(ClassMethod callee, MethodBase caller) =>
        callee.Implements.Count > 0
        && caller.IsPrivate
        && caller.Name.EndsWith("." + callee.Info.Name, StringComparison.Ordinal);

    // The constructor's own calls are never intercepted, but a delegate that it makes is called later.
    private static bool RunsLater(MemberUse use) => use.In is MethodInfo || (use.MakesDelegate && use.MayBeOnSelf);

    // A late-bound call has nothing but the method's name, which Visual Basic takes in any case.
    private static bool MayBindTo(MemberUse use, ClassMethod callee)
    {
        if (use is not { TakesThis: true, Member: MethodInfo binder })
        {
            return false;
        }

        var isDynamic = binder.Name == nameof(Action.Invoke)
            && binder.GetParameters().FirstOrDefault()?.ParameterType == typeof(CallSite);
        var isBasic = binder.DeclaringType?.FullName == "Microsoft.VisualBasic.CompilerServices.NewLateBinding";
        var comparison = isBasic ? StringComparison.OrdinalIgnoreCase : StringComparison.Ordinal;
        return (isDynamic || isBasic) && Instruction.Of(use.In).Exists(NamesCallee);

        bool NamesCallee(Instruction instruction) => callee.Info.Name.Equals(instruction.Operand as string, comparison);
    }

    // An object from outside may be this one too, unless the class holds others of the interface, as a decorator does.
    private bool Calls(MemberUse use, ClassMethod callee) =>
        callee.Info.HasSameMetadataDefinitionAs(use.Member)
        || (use is { IsVirtual: true, On: not PossibleObjects.None }
            && (callee.Overrides.Exists(use.Member.HasSameMetadataDefinitionAs)
                || callee.Implements.Exists(declaration => declaration.HasSameMetadataDefinitionAs(use.Member)
                    && (use.MayBeOnSelf || !_held.Exists(field => Holds(field, declaration.DeclaringType!))))));
}
