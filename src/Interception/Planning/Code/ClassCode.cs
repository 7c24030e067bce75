using System.Reflection;
using System.Reflection.Emit;

namespace Interception;

/// <summary>
/// Lists the members that a class's code uses, and whether on <c>this</c> or on another object. Values are followed over the
/// stack, through locals and results, and through the fields in which the compiler keeps those for lambdas, iterators and async methods.
/// </summary>
internal sealed class ClassCode
{
    private readonly Type[] _owners;

    // Each holds all that is ever stored in it, whatever the order.
    private readonly Dictionary<(MethodKey Place, int Local), Holder> _variables = [];
    private readonly List<MemberUse> _uses = [];
    private bool _hasLearnt;

    private ClassCode(Type[] owners) => _owners = Array.ConvertAll(owners, Types.Definition);

    /// <param name="owners">The class's levels and interfaces whose code is to be read.</param>
    /// <param name="withNestedClasses">Whether to read nested classes too. Private ones never are: they nearly always work on the <c>this</c> that made them.</param>
    public static List<MemberUse> UsesIn(Type[] owners, bool withNestedClasses)
    {
        var code = new ClassCode(owners);
        var bodies = code._owners.SelectMany(owner => BodiesOf(owner, withNestedClasses)).Select(method => (Method: method, Instructions: Instruction.Of(method))).ToList();
        do
        {
            code._hasLearnt = false;
            code._uses.Clear();
            bodies.ForEach(body => code.Follow(body.Method, body.Instructions));
        }
        while (code._hasLearnt);

        return code._uses;
    }

    /// <summary>Whether the compiler has made the type for a lambda, an iterator or an async method.</summary>
    public static bool IsGenerated(Type type) => type.IsNested && type.Name[0] == '<';

    private static IEnumerable<MethodBase> BodiesOf(Type type, bool withNestedClasses) => type.GetMembers(MethodScanner.Declared).OfType<MethodBase>().Concat(
        AttributeReader.Loadable(() => type.GetNestedTypes(BindingFlags.Public | BindingFlags.NonPublic), [])
            .Where(nested => IsGenerated(nested) || (withNestedClasses && !nested.IsNestedPrivate))
            .SelectMany(nested => BodiesOf(nested, withNestedClasses)));

    private static (MethodKey, int)? VariableOf(MethodBase method, Instruction instruction) => instruction.Operand switch
    {
        int local when instruction.Code == OpCodes.Ldloc || instruction.Code == OpCodes.Ldloca || instruction.Code == OpCodes.Stloc => (new(method.DeclaringType!, method.MetadataToken), local),
        FieldInfo { IsStatic: false } field when IsGenerated(field.DeclaringType!) => (new(Types.Definition(field.DeclaringType!), field.MetadataToken), -1),
        _ => null,
    };

    private static (MethodKey, int) ResultVariableOf(MethodBase method) => (new(Types.Definition(method.DeclaringType!), method.MetadataToken), -1);

    // The names spell it out, as in Popref_popi.
    private static int CountOf(StackBehaviour behaviour) =>
        behaviour is StackBehaviour.Pop0 or StackBehaviour.Push0 ? 0 : behaviour.ToString().Count('_') + 1;

    private static (int Pops, int Pushes) EffectOf(Instruction instruction) => instruction switch
    {
        { Code.FlowControl: FlowControl.Call, Operand: MethodBase called } when instruction.Code == OpCodes.Newobj => (called.GetParameters().Length, 1),
        { Code.FlowControl: FlowControl.Call, Operand: MethodBase called } =>
            (called.GetParameters().Length + (called.IsStatic ? 0 : 1), called is MethodInfo info && info.ReturnType != typeof(void) ? 1 : 0),

        // Nothing is known of the stack after a call that cannot be read.
        { Code.FlowControl: FlowControl.Call } => (int.MaxValue, 0),
        _ => (CountOf(instruction.Code.StackBehaviourPop), CountOf(instruction.Code.StackBehaviourPush)),
    };

    private static List<Holder> Merge(List<Holder> one, List<Holder>? other) =>
        other is null ? [.. one] : one.Count == other.Count ? [.. one.Zip(other, (a, b) => a | b)] : [];

    // One pass forward will do, since a backward branch is allowed only where the stack is known already.
    private void Follow(MethodBase method, List<Instruction> instructions)
    {
        var atTargets = new Dictionary<int, List<Holder>>();
        List<Holder>? stack = [];
        foreach (var instruction in instructions)
        {
            var jumpedIn = atTargets.GetValueOrDefault(instruction.Offset);
            stack = jumpedIn is null ? stack ?? [] : Merge(jumpedIn, stack);
            Step(method, instruction, stack);
            foreach (var target in instruction.Operand as int[] ?? [])
            {
                atTargets[target] = Merge(stack, atTargets.GetValueOrDefault(target));
            }

            stack = instruction.Code.FlowControl is FlowControl.Branch or FlowControl.Return or FlowControl.Throw ? null : stack;
        }
    }

    private void Step(MethodBase method, Instruction instruction, List<Holder> stack)
    {
        var (pops, pushes) = EffectOf(instruction);
        var code = instruction.Code;

        // ldftn takes nothing, and the delegate's target lies under it.
        var depth = code == OpCodes.Ldftn ? 1 : pops;
        var first = depth > 0 && depth <= stack.Count ? stack[^depth] : Holder.Other;
        if (instruction.Operand is FieldInfo { IsStatic: false } or MethodInfo)
        {
            var on = instruction.Operand is MethodInfo { IsStatic: true } ? Holder.None : first;
            _uses.Add(new(method, code, (MemberInfo)instruction.Operand, on, stack.TakeLast(depth).Any(value => value.HasFlag(Holder.This))));
        }

        var variable = VariableOf(method, instruction);
        var loads = code == OpCodes.Ldloc || code == OpCodes.Ldfld;
        if (variable is { } written && !loads)
        {
            // Anything may be stored through its address.
            Learn(written, (code == OpCodes.Stloc || code == OpCodes.Stfld) && stack is [.., var top] ? top : Holder.Other);
        }

        if (code == OpCodes.Ret && stack is [.., var returned])
        {
            Learn(ResultVariableOf(method), returned);
        }

        var result = code == OpCodes.Dup || code == OpCodes.Castclass || code == OpCodes.Isinst ? first
            : code == OpCodes.Ldnull ? Holder.None
            : code.FlowControl == FlowControl.Call && instruction.Operand is MethodBase called ? ResultOf(called, first)
            : code == OpCodes.Ldarg && instruction.Operand is 0 && !method.IsStatic && _owners.Contains(method.DeclaringType) ? Holder.This
            : variable is { } loaded && loads ? _variables.GetValueOrDefault(loaded)
            : Holder.Other;
        stack.RemoveRange(Math.Max(0, stack.Count - pops), Math.Min(pops, stack.Count));
        stack.AddRange(Enumerable.Repeat(result, pushes));
    }

    private Holder ResultOf(MethodBase called, Holder on)
    {
        var isOwn = _owners.Contains(Types.Definition(called.DeclaringType!));
        if (called is ConstructorInfo || !isOwn || Framework.Owns(called.DeclaringType!))
        {
            return called is not ConstructorInfo ? Holder.Other : isOwn ? Holder.New : Holder.None;
        }

        // Its `this` is whatever it was called on, and an override may return anything.
        var returned = _variables.GetValueOrDefault(ResultVariableOf(called));
        return (returned.HasFlag(Holder.This) ? (returned & ~Holder.This) | on : returned) | (called.IsVirtual ? Holder.Other : Holder.None);
    }

    private void Learn((MethodKey, int) variable, Holder value)
    {
        var known = _variables.GetValueOrDefault(variable);
        _hasLearnt |= (known | value) != known;
        _variables[variable] = known | value;
    }
}
