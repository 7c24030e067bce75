using Mono.Cecil;
using Mono.Cecil.Cil;
using static Mono.Cecil.Cil.Instruction;

namespace Interception.Build;

/// <summary>
/// Weaves one class or interface. Each method keeps its code, its flags and its attributes, and gets a prologue:
/// <code>
/// sealed class Orders
/// {
///     object &lt;Interception&gt;;                    // null until a container attaches the object
///
///     public int Add(int a, int b)
///     {
///         if (&lt;Interception&gt; != null &amp;&amp; Weaving.Find(ref &lt;Interception&gt;, this, 0) is { } found)
///             return new &lt;Woven&gt;.&lt;Add&gt;0(found, a, b).Enter(0);
///         ...                                   // the chain ends by calling Add again, and Find then gives null
///     }
///
///     static class &lt;Woven&gt; { RuntimeMethodHandle[] Methods() => [Add]; class &lt;Add&gt;0; }
/// }
/// </code>
/// A method with a guard reads the field through <c>Weaving.Require</c>, which tells the user if nothing has attached
/// the object.
/// </summary>
internal sealed class TypeWeaver(TypeDefinition type, Imports imports, Obstacles obstacles)
{
    private const int NeverBrowsable = 0;

    private readonly TypeSystem _system = imports.Module.TypeSystem;
    private readonly TypeReference _self = TypeArguments.Self(type);

    /// <summary>Adds the table, the field and the prologues.</summary>
    /// <param name="methods">The methods that get a prologue.</param>
    /// <param name="guarded">
    /// Which of them may have a guard. Null if neither the type nor a subclass in its module has one.
    /// </param>
    /// <param name="isStandby">
    /// Whether the type is woven only for its guards. See <see cref="WovenNames.Standby"/>.
    /// </param>
    public void Weave(List<MethodDefinition> methods, Predicate<MethodDefinition>? guarded, bool isStandby)
    {
        var table = AddTable(methods, isStandby);
        var branches = new HiddenBranches(table, imports);
        var field = type.IsInterface ? null : AddField();
        for (var index = 0; index < methods.Count; index++)
        {
            var method = methods[index];
            MethodFlags.Verify(method);
            var run = CallClass.Add(table, method, index, imports, obstacles);
            AddPrologue(method, field, index, isGuarded: guarded?.Invoke(method) == true, run, branches);
        }

        if (field is not null && guarded is not null)
        {
            var constructors = type.Methods.Where(method => method is { IsConstructor: true, IsStatic: false });
            foreach (var constructor in constructors.Where(method => method.HasBody))
            {
                MethodFlags.Verify(constructor);
                Construction.Mark(constructor, field, imports);
            }
        }

        if (field is not null && type.Methods.Any(method => method.Name == "<Clone>$"))
        {
            CopyInRecord(field, branches);
        }
    }

    // A bridge is an explicit interface implementation that only passes its arguments to the class's method of that
    // name.
    private static bool IsBridge(MethodDefinition method)
    {
        if (method is not { IsPrivate: true, HasOverrides: true }
            || method.Body.Instructions.Count != method.Parameters.Count + 3)
        {
            return false;
        }

        var code = method.Body.Instructions;
        return code.Take(code.Count - 2).All(load => load.OpCode.Name.StartsWith("ldarg", StringComparison.Ordinal))
            && code[code.Count - 2].Operand is MethodReference callee
            && callee.Name == Names.Bare(method)
            && callee.DeclaringType.Resolve() is { IsInterface: false };
    }

    private static Instruction LoadArgument(ParameterDefinition parameter) =>
        Create(parameter.Index < byte.MaxValue ? OpCodes.Ldarg_S : OpCodes.Ldarg, parameter);

    // The table is the nested class that lists the woven methods. It is not generic, even in a generic class, so that
    // the library can read it for an open generic.
    private TypeDefinition AddTable(List<MethodDefinition> methods, bool isStandby)
    {
        const TypeAttributes PrivateStatic =
            TypeAttributes.NestedPrivate | TypeAttributes.Abstract | TypeAttributes.Sealed;
        var table = new TypeDefinition("", WovenNames.Table, PrivateStatic, _system.Object);
        table.CustomAttributes.Add(imports.CompilerGenerated());
        type.NestedTypes.Add(table);
        if (isStandby)
        {
            const FieldAttributes Constant = FieldAttributes.Private | FieldAttributes.Static | FieldAttributes.Literal;
            table.Fields.Add(new FieldDefinition(WovenNames.Standby, Constant, _system.Boolean) { Constant = true });
        }

        AddList(table, WovenNames.Methods, methods);
        if (methods.FindAll(IsBridge) is { Count: > 0 } bridges)
        {
            AddList(table, WovenNames.Bridges, bridges);
        }

        return table;
    }

    private void AddList(TypeDefinition table, string name, List<MethodDefinition> methods)
    {
        var handles = new ArrayType(imports.MethodHandle);
        var list = new MethodDefinition(name, MethodAttributes.Private | MethodAttributes.Static, handles);
        table.Methods.Add(list);
        var il = list.Body.GetILProcessor();
        il.Emit(OpCodes.Ldc_I4, methods.Count);
        il.Emit(OpCodes.Newarr, imports.MethodHandle);
        for (var index = 0; index < methods.Count; index++)
        {
            il.Emit(OpCodes.Dup);
            il.Emit(OpCodes.Ldc_I4, index);
            il.Emit(OpCodes.Ldtoken, methods[index]);
            il.Emit(OpCodes.Stelem_Any, imports.MethodHandle);
        }

        il.Emit(OpCodes.Ret);
    }

    private FieldReference AddField()
    {
        const FieldAttributes Hidden = FieldAttributes.Private | FieldAttributes.NotSerialized;
        var field = new FieldDefinition(WovenNames.Field, Hidden, _system.Object);
        field.CustomAttributes.Add(imports.CompilerGenerated());
        field.CustomAttributes.Add(
            imports.RuntimeAttribute("System.Diagnostics.DebuggerBrowsableAttribute", NeverBrowsable));
        type.Fields.Add(field);
        return TypeArguments.FieldOf(_self, field);
    }

    // The library, when it reads a woven class's IL, finds the method's own code at the target of the prologue's first
    // branch.
    private void AddPrologue(
        MethodDefinition method,
        FieldReference? field,
        int index,
        bool isGuarded,
        List<Instruction> run,
        HiddenBranches branches)
    {
        var ownCode = method.Body.Instructions[0];
        List<Instruction> require = !isGuarded ? [] :
        [
            Create(OpCodes.Ldarg_0), Create(OpCodes.Ldtoken, type), Create(OpCodes.Ldc_I4, index),
            Create(OpCodes.Call, imports.Weaving("Require")),
        ];
        List<Instruction> find = field is null
            ? [Create(OpCodes.Ldarg_0), Create(OpCodes.Ldtoken, _self)]
            :
            [
                Create(OpCodes.Ldarg_0), Create(OpCodes.Ldfld, field), .. require, .. branches.IfNull(method, ownCode),
                Create(OpCodes.Ldarg_0), Create(OpCodes.Ldflda, field), Create(OpCodes.Ldarg_0),
            ];
        var notFound = Create(OpCodes.Pop);
        Prologue.Insert(method,
        [
            .. find,
            Create(OpCodes.Ldc_I4, index),
            Create(OpCodes.Call, imports.Weaving(field is null ? "FindDefault" : "Find")),
            Create(OpCodes.Dup),
            .. branches.IfNull(method, notFound),
            .. method.Parameters.Select(LoadArgument),
            .. run,
            .. RuntimeAsync.AwaitResultOf(method, imports),
            Create(OpCodes.Ret),
            notFound,
        ]);
    }

    // A copy by `with` keeps its markers, as one by MemberwiseClone does.
    private void CopyInRecord(FieldReference field, HiddenBranches branches)
    {
        var constructor = type.Methods.FirstOrDefault(method =>
            method is { IsConstructor: true, Parameters.Count: 1 }
            && method.Parameters[0].ParameterType.FullName == _self.FullName);
        if (constructor is not null)
        {
            var ownCode = constructor.Body.Instructions[0];
            Prologue.Insert(constructor,
            [
                Create(OpCodes.Ldarg_1), .. branches.IfNull(constructor, ownCode),
                Create(OpCodes.Ldarg_0),
                Create(OpCodes.Ldarg_1), Create(OpCodes.Ldfld, field), Create(OpCodes.Stfld, field),
            ]);
        }
    }
}
