using Mono.Cecil;
using Mono.Cecil.Cil;

namespace Interception.Build;

/// <summary>
/// Emits the struct that holds one method's arguments.
/// <code>
/// struct &lt;Add&gt;0 : IWovenCall&lt;int&gt;
/// {
///     int a; object b;                            // a ref, out or ref struct argument is lent, and stays where it is
///
///     static int Enter(object found, int a, ref int b)
///         => Weaving.Enter&lt;&lt;Add&gt;0, int&gt;(found, 0, new() { a = a, b = Weaving.Lend(ref b) });
///
///     int Invoke(object target) => base((Orders)target).Add(a, ref Weaving.Borrow&lt;int&gt;(b));
///     object Get(int index) ...; void Set(int index, object value) ...
/// }
/// </code>
/// </summary>
internal sealed class CallStruct
{
    private const MethodAttributes Implementation =
        MethodAttributes.Public | MethodAttributes.Virtual | MethodAttributes.Final | MethodAttributes.NewSlot | MethodAttributes.HideBySig;

    private static readonly string[] Deferring = ["Task`1", "ValueTask`1", "IAsyncEnumerable`1", "IAsyncEnumerator`1", "IEnumerable`1", "IEnumerator`1"];

    private readonly Imports _imports;
    private readonly TypeSystem _system;
    private readonly TypeDefinition _type;
    private readonly TypeReference _self;
    private readonly TypeArguments _generics;
    private readonly Argument[] _arguments;
    private readonly TypeReference _returned;
    private readonly TypeReference _result;

    private CallStruct(MethodDefinition method, int place, Imports imports, Obstacles obstacles)
    {
        _imports = imports;
        _system = imports.Module.TypeSystem;
        _type = new TypeDefinition("", $"<{PlainNameOf(method)}>{place}", TypeAttributes.NestedAssembly | TypeAttributes.Sealed, imports.ValueType);
        _generics = new TypeArguments(method, _type);
        _self = TypeArguments.Self(_type);
        _returned = _generics.InHolder(method.ReturnType.WithoutModifiers());
        _result = _returned.MetadataType == MetadataType.Void ? imports.NoResult : _returned;
        _arguments = [.. method.Parameters.Select(parameter => AddField(parameter, obstacles))];
    }

    private bool IsVoid => _result != _returned;

    /// <summary>Adds the struct to the table, and gives its <c>Enter</c> as the method's hook calls it.</summary>
    public static MethodReference Add(TypeDefinition table, MethodDefinition method, int place, Imports imports, Obstacles obstacles)
    {
        var call = new CallStruct(method, place, imports, obstacles);
        var type = call._type;
        table.NestedTypes.Add(type);
        type.Interfaces.Add(new InterfaceImplementation(new GenericInstanceType(imports.WovenCall) { GenericArguments = { call._result } }));
        type.CustomAttributes.Add(imports.CompilerGenerated());
        type.CustomAttributes.Add(imports.RuntimeAttribute("System.Diagnostics.StackTraceHiddenAttribute"));
        call.AddInvoke();
        call.AddChains();
        if (method.HasParameters)
        {
            call.AddGet();
            call.AddSet();
        }

        return TypeArguments.MethodOf(call._generics.HolderInMethod, call.AddEnter(place));
    }

    // A type's name has to do without the characters that its full name gives a meaning.
    private static string PlainNameOf(MethodDefinition method) => new([.. Names.Bare(method).Where(char.IsLetterOrDigit)]);

    private Argument AddField(ParameterDefinition parameter, Obstacles obstacles)
    {
        var passed = parameter.ParameterType.WithoutModifiers();
        var value = passed is ByReferenceType reference ? reference.ElementType.WithoutModifiers() : passed;
        var isRefStruct = obstacles.IsRefStruct(value);
        var isLent = isRefStruct || Obstacles.IsWrittenThrough(parameter);
        var field = new FieldDefinition($"a{parameter.Index}", FieldAttributes.Private, isLent ? _system.Object : _generics.InHolder(value));
        _type.Fields.Add(field);
        return new(parameter, _generics.InHolder(value), TypeArguments.FieldOf(_self, field), isLent, isRefStruct);
    }

    private MethodDefinition AddMethod(string name, MethodAttributes attributes, TypeReference returned, params TypeReference[] parameters)
    {
        var method = new MethodDefinition(name, attributes, returned);
        Array.ForEach(parameters, type => method.Parameters.Add(new ParameterDefinition(type)));
        _type.Methods.Add(method);
        return method;
    }

    private MethodDefinition AddEnter(int place)
    {
        var passed = _arguments.Select(argument => argument.IsByRef ? new ByReferenceType(argument.Type) : argument.Type);
        var enter = AddMethod("Enter", MethodAttributes.Assembly | MethodAttributes.Static, _returned, [_system.Object, .. passed]);
        var call = new VariableDefinition(_self);
        enter.Body.Variables.Add(call);
        enter.Body.InitLocals = true;

        var il = enter.Body.GetILProcessor();
        foreach (var argument in _arguments)
        {
            il.Emit(OpCodes.Ldloca_S, call);
            Pack(il, argument, enter.Parameters[argument.Parameter.Index + 1]);
            il.Emit(OpCodes.Stfld, argument.Field);
        }

        il.Emit(OpCodes.Ldarg_0);
        il.Emit(OpCodes.Ldc_I4, place);
        il.Emit(OpCodes.Ldloca_S, call);
        il.Emit(OpCodes.Call, _imports.Weaving("Enter", _self, _result));
        if (IsVoid)
        {
            il.Emit(OpCodes.Pop);
        }

        il.Emit(OpCodes.Ret);
        return enter;
    }

    private void Pack(ILProcessor il, Argument argument, ParameterDefinition source)
    {
        il.Emit(argument.IsLent && !argument.IsByRef ? OpCodes.Ldarga : OpCodes.Ldarg, source);
        if (argument.IsLent)
        {
            var pin = new VariableDefinition(new PinnedType(new ByReferenceType(argument.Type)));
            il.Body.Variables.Add(pin);
            il.Emit(OpCodes.Dup);
            il.Emit(OpCodes.Stloc, pin);
            il.Emit(argument.IsByRef && argument.Parameter is { IsOut: true, IsIn: false } ? OpCodes.Ldc_I4_1 : OpCodes.Ldc_I4_0);
            il.Emit(OpCodes.Call, _imports.Weaving(argument.IsRefStruct ? "LendRefStruct" : "Lend", argument.Type));
        }
        else if (argument.IsByRef)
        {
            // An `in` argument travels by value, so that replacing it cannot change the caller's read-only variable.
            il.Emit(OpCodes.Ldobj, argument.Type);
        }
    }

    private void AddInvoke()
    {
        var body = AddMethod("Invoke", Implementation, _result, _system.Object).Body;
        var il = body.GetILProcessor();
        il.Emit(OpCodes.Ldarg_1);
        il.Emit(OpCodes.Castclass, _generics.Owner);
        Array.ForEach(_arguments, argument => Unpack(il, argument));
        il.Emit(OpCodes.Call, _generics.MethodInHolder());
        if (IsVoid)
        {
            body.InitLocals = true;
            body.Variables.Add(new VariableDefinition(_result));
            il.Emit(OpCodes.Ldloc_0);
        }

        il.Emit(OpCodes.Ret);
    }

    private void AddChains()
    {
        if (_returned is GenericInstanceType { Namespace: "System.Threading.Tasks" or "System.Collections.Generic" } outer && Deferring.Contains(outer.Name))
        {
            var il = AddMethod("Chains", Implementation, _system.Object).Body.GetILProcessor();
            il.Emit(OpCodes.Call, _imports.Weaving("Chains", outer.GenericArguments[0]));
            il.Emit(OpCodes.Ret);
        }
    }

    private void Unpack(ILProcessor il, Argument argument)
    {
        il.Emit(OpCodes.Ldarg_0);
        il.Emit(argument.IsByRef && !argument.IsLent ? OpCodes.Ldflda : OpCodes.Ldfld, argument.Field);
        if (argument.IsLent)
        {
            il.Emit(OpCodes.Call, _imports.Weaving("Borrow", argument.Type));
            if (!argument.IsByRef)
            {
                il.Emit(OpCodes.Ldobj, argument.Type);
            }
        }
    }

    private void AddGet() => EmitSwitch(AddMethod("Get", Implementation, _system.Object, _system.Int32), (il, field) =>
    {
        il.Emit(OpCodes.Ldfld, field);
        if (field.FieldType.IsValueType || field.FieldType.IsGenericParameter)
        {
            il.Emit(OpCodes.Box, field.FieldType);
        }
    });

    private void AddSet() => EmitSwitch(AddMethod("Set", Implementation, _system.Void, _system.Int32, _system.Object), (il, field) =>
    {
        il.Emit(OpCodes.Ldarg_2);
        il.Emit(OpCodes.Unbox_Any, field.FieldType);
        il.Emit(OpCodes.Stfld, field);
    });

    // The library has checked the index.
    private void EmitSwitch(MethodDefinition method, Action<ILProcessor, FieldReference> useField)
    {
        var il = method.Body.GetILProcessor();
        var cases = Array.ConvertAll(_arguments, _ => Instruction.Create(OpCodes.Ldarg_0));
        if (cases.Length > 1)
        {
            il.Emit(OpCodes.Ldarg_1);
            il.Emit(OpCodes.Switch, cases);
        }

        foreach (var argument in _arguments)
        {
            il.Append(cases[argument.Parameter.Index]);
            useField(il, argument.Field);
            il.Emit(OpCodes.Ret);
        }
    }

    private sealed class Argument(ParameterDefinition parameter, TypeReference type, FieldReference storage, bool isLent, bool isRefStruct)
    {
        public ParameterDefinition Parameter => parameter;

        /// <summary>Without <c>ref</c>, in the struct's terms.</summary>
        public TypeReference Type => type;

        public FieldReference Field => storage;

        public bool IsLent => isLent;

        public bool IsRefStruct => isRefStruct;

        public bool IsByRef => parameter.ParameterType.WithoutModifiers().IsByReference;
    }
}
