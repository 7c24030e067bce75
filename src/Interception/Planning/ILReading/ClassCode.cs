using System.Reflection;
using System.Reflection.Emit;

namespace Interception;

/// <summary>
/// Lists the members that a class's code uses, and whether on <c>this</c> or on another object. Values are followed
/// over the stack, through locals and results, and through the fields in which the compiler keeps those for lambdas,
/// iterators and async methods.
/// </summary>
internal sealed class ClassCode
{
    private readonly Type[] _owners;

    // Each holds all that is ever stored in it, whatever the order.
    private readonly Dictionary<(MethodKey Place, int Local), PossibleObjects> _variables = [];
    private readonly List<MemberUse> _uses = [];
    private bool _hasLearnt;

    private ClassCode(Type[] owners) => _owners = Array.ConvertAll(owners, Types.Definition);

    /// <param name="owners">The class's levels and interfaces whose code is to be read.</param>
    /// <param name="withNestedClasses">
    /// Whether to read nested classes too. Private ones never are: they nearly always work on the <c>this</c> that made
    /// them.
    /// </param>
    public static List<MemberUse> UsesIn(Type[] owners, bool withNestedClasses)
    {
        var code = new ClassCode(owners);
        var bodies = Read(code._owners.SelectMany(owner => BodiesOf(owner, withNestedClasses)));
        do
        {
            code._hasLearnt = false;
            code._uses.Clear();
            bodies.ForEach(body => code.Follow(body.Method, body.Instructions));
        }
        while (code._hasLearnt);

        return code._uses;
    }

    // F# keeps closures outside the class, so they are found through the code that makes them.
    private static List<(MethodBase Method, List<Instruction> Instructions)> Read(IEnumerable<MethodBase> methods)
    {
        var bodies = new List<(MethodBase, List<Instruction>)>();
        var pending = new Queue<MethodBase>(methods);
        var seen = new HashSet<MethodKey>();
        while (pending.TryDequeue(out var method))
        {
            if (!seen.Add(MethodKey.OfDefinition(method)))
            {
                continue;
            }

            var instructions = Instruction.Of(method);
            bodies.Add((method, instructions));
            var used = instructions.Select(instruction => instruction.Operand).OfType<MemberInfo>();
            foreach (var behind in used.SelectMany(GeneratedCode.BehindUseOf))
            {
                pending.Enqueue(behind);
            }
        }

        return bodies;
    }

    private static IEnumerable<MethodBase> BodiesOf(Type type, bool withNestedClasses) =>
        type.GetMembers(MethodScanner.Declared).OfType<MethodBase>().Concat(
        AttributeReader.Loadable(() => type.GetNestedTypes(BindingFlags.Public | BindingFlags.NonPublic), [])
            .Where(nested => nested.Name != WovenNames.Table)
            .Where(nested => GeneratedCode.Is(nested) || (withNestedClasses && !nested.IsNestedPrivate))
            .SelectMany(nested => BodiesOf(nested, withNestedClasses)));

    private static (MethodKey, int)? VariableOf(MethodBase method, Instruction instruction) =>
        instruction.Operand switch
        {
            int local when instruction.Code == OpCodes.Ldloc
                || instruction.Code == OpCodes.Ldloca
                || instruction.Code == OpCodes.Stloc =>
                (MethodKey.OfDefinition(method), local),
            int index when (instruction.Code == OpCodes.Ldarg || instruction.Code == OpCodes.Starg)
                && GeneratedCode.TakesCaptures(method) =>
                ParameterVariableOf(method, method.IsStatic ? index : index - 1),
            FieldInfo { IsStatic: false } field when GeneratedCode.Is(field.DeclaringType!) =>
                (MethodKey.OfDefinition(field), -1),
            _ => null,
        };

    // Locals count up from 0, and these down from -1.
    private static (MethodKey, int) ResultVariableOf(MethodBase method) => (MethodKey.OfDefinition(method), -1);

    private static (MethodKey, int) ParameterVariableOf(MethodBase method, int position) =>
        (MethodKey.OfDefinition(method), -2 - position);

    // The names spell it out, as in Popref_popi.
    private static int CountOf(StackBehaviour behaviour) =>
        behaviour is StackBehaviour.Pop0 or StackBehaviour.Push0 ? 0 : behaviour.ToString().Count('_') + 1;

    private static (int Pops, int Pushes) EffectOf(Instruction instruction) => instruction switch
    {
        { Code.FlowControl: FlowControl.Call, Operand: MethodBase called } when instruction.Code == OpCodes.Newobj =>
            (called.GetParameters().Length, 1),
        { Code.FlowControl: FlowControl.Call, Operand: MethodBase called } =>
            (called.GetParameters().Length + (called.IsStatic ? 0 : 1),
                called is MethodInfo info && info.ReturnType != typeof(void) ? 1 : 0),

        // Nothing is known of the stack after a call that cannot be read.
        { Code.FlowControl: FlowControl.Call } => (int.MaxValue, 0),
        _ => (CountOf(instruction.Code.StackBehaviourPop), CountOf(instruction.Code.StackBehaviourPush)),
    };

    private static List<PossibleObjects> Merge(List<PossibleObjects> one, List<PossibleObjects>? other) =>
        other is null ? [.. one] : one.Count == other.Count ? [.. one.Zip(other, (a, b) => a | b)] : [];

    // One pass forward will do, since a backward branch is allowed only where the stack is known already.
    private void Follow(MethodBase method, List<Instruction> instructions)
    {
        var atTargets = new Dictionary<int, List<PossibleObjects>>();
        List<PossibleObjects>? stack = [];
        foreach (var instruction in instructions)
        {
            var jumpedIn = atTargets.GetValueOrDefault(instruction.Offset);
            stack = jumpedIn is null ? stack ?? [] : Merge(jumpedIn, stack);
            Step(method, instruction, stack);
            foreach (var target in instruction.Operand as int[] ?? [])
            {
                atTargets[target] = Merge(stack, atTargets.GetValueOrDefault(target));
            }

            stack = instruction.Code.FlowControl is FlowControl.Branch or FlowControl.Return or FlowControl.Throw
                ? null
                : stack;
        }
    }

    private void Step(MethodBase method, Instruction instruction, List<PossibleObjects> stack)
    {
        var (pops, pushes) = EffectOf(instruction);
        var code = instruction.Code;

        // ldftn takes nothing, and the delegate's target lies under it.
        var depth = code == OpCodes.Ldftn ? 1 : pops;
        var first = depth > 0 && depth <= stack.Count ? stack[^depth] : PossibleObjects.Other;
        if (instruction.Operand is FieldInfo { IsStatic: false } or MethodInfo)
        {
            var on = instruction.Operand is MethodInfo { IsStatic: true } ? PossibleObjects.None : first;
            var takesThis = stack.TakeLast(depth).Any(value => value.HasFlag(PossibleObjects.This));
            _uses.Add(new(method, code, (MemberInfo)instruction.Operand, on, takesThis));
        }

        var variable = VariableOf(method, instruction);
        var loads = code == OpCodes.Ldloc || code == OpCodes.Ldfld || code == OpCodes.Ldarg;
        if (variable is { } written && !loads)
        {
            // Anything may be stored through its address.
            var stores = code == OpCodes.Stloc || code == OpCodes.Stfld || code == OpCodes.Starg;
            Learn(written, stores && stack is [.., var top] ? top : PossibleObjects.Other);
        }

        if (instruction.Operand is MethodBase taker && GeneratedCode.TakesCaptures(taker))
        {
            LearnCaptures(taker, code, stack);
        }

        if (code == OpCodes.Ret && stack is [.., var returned])
        {
            Learn(ResultVariableOf(method), returned);
        }

        var result = code == OpCodes.Dup || code == OpCodes.Castclass || code == OpCodes.Isinst ? first
            : code == OpCodes.Ldnull ? PossibleObjects.None
            : code.FlowControl == FlowControl.Call && instruction.Operand is MethodBase called ? ResultOf(called, first)
            : code == OpCodes.Ldarg && instruction.Operand is 0 && !method.IsStatic
                && _owners.Contains(method.DeclaringType) ? PossibleObjects.This
            : variable is { } loaded && loads ? _variables.GetValueOrDefault(loaded)
            : PossibleObjects.Other;
        stack.RemoveRange(Math.Max(0, stack.Count - pops), Math.Min(pops, stack.Count));
        stack.AddRange(Enumerable.Repeat(result, pushes));
    }

    private PossibleObjects ResultOf(MethodBase called, PossibleObjects on)
    {
        var isOwn = _owners.Contains(Types.Definition(called.DeclaringType!));
        if (called is ConstructorInfo)
        {
            return isOwn ? PossibleObjects.New : PossibleObjects.None;
        }

        if (!isOwn || Framework.Owns(called.DeclaringType!))
        {
            return PossibleObjects.Other;
        }

        // Its `this` is whatever it was called on.
        var returned = _variables.GetValueOrDefault(ResultVariableOf(called));
        if (returned.HasFlag(PossibleObjects.This))
        {
            returned = (returned & ~PossibleObjects.This) | on;
        }

        // An override may return anything.
        return called.IsVirtual ? returned | PossibleObjects.Other : returned;
    }

    private void LearnCaptures(MethodBase taker, OpCode code, List<PossibleObjects> stack)
    {
        var count = taker.GetParameters().Length;
        var areOnStack = code.FlowControl == FlowControl.Call && count <= stack.Count;
        for (var position = 0; position < count; position++)
        {
            Learn(
                ParameterVariableOf(taker, position), areOnStack ? stack[^(count - position)] : PossibleObjects.Other);
        }
    }

    private void Learn((MethodKey, int) variable, PossibleObjects value)
    {
        var known = _variables.GetValueOrDefault(variable);
        _hasLearnt |= (known | value) != known;
        _variables[variable] = known | value;
    }
}
