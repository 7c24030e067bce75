using Mono.Cecil;
using Mono.Cecil.Cil;

namespace Interception.Build;

/// <summary>
/// Emits the class that holds one method's arguments.
/// <code>
/// sealed class &lt;Add&gt;0(object found, int a, object b) : WovenCall&lt;int, int&gt;(found)
/// {
///     // Only for a ref, out or ref struct argument, which is lent, and stays where it is.
///     static int Lend(object found, int a, ref int b) => new &lt;Add&gt;0(found, a, Weaving.Lend(ref b)).Enter(0);
///
///     override int Invoke(object target) => base((Orders)target).Add(a, ref Weaving.Borrow&lt;int&gt;(b));
///     override object Load(int index) ...; override void Store(int index, object value) ...
/// }
/// </code>
/// </summary>
internal sealed class CallClass
{
    private const MethodAttributes Implementation =
        MethodAttributes.Family | MethodAttributes.Virtual | MethodAttributes.HideBySig;
    private const MethodAttributes Constructor =
        MethodAttributes.Assembly | MethodAttributes.SpecialName | MethodAttributes.RTSpecialName;

    // The results whose type argument is what an interceptor sees: a task's value, or a stream's items.
    private static readonly string[] DeferredResults =
        ["Task`1", "ValueTask`1", "IAsyncEnumerable`1", "IAsyncEnumerator`1", "IEnumerable`1", "IEnumerator`1"];

    private readonly Imports _imports;
    private readonly TypeSystem _system;
    private readonly TypeDefinition _type;
    private readonly TypeReference _self;
    private readonly TypeArguments _generics;
    private readonly Argument[] _arguments;
    private readonly TypeReference _returned;
    private readonly TypeReference _result;

    private CallClass(MethodDefinition method, int index, Imports imports, Obstacles obstacles)
    {
        _imports = imports;
        _system = imports.Module.TypeSystem;
        var name = $"<{PlainNameOf(method)}>{index}";
        _type = new TypeDefinition("", name, TypeAttributes.NestedAssembly | TypeAttributes.Sealed);
        _generics = new TypeArguments(method, _type);
        _self = TypeArguments.Self(_type);
        _returned = _generics.InHolder(method.ReturnType.WithoutModifiers());
        _result = _returned.MetadataType == MetadataType.Void ? imports.NoResult : _returned;
        _type.BaseType = BaseFor(_returned);
        _arguments = [.. method.Parameters.Select(parameter => AddField(parameter, obstacles))];
    }

    private bool IsVoid => _result != _returned;

    /// <summary>
    /// Adds the method's call class to the table. Returns the instructions by which the method's prologue runs the
    /// call, once it has loaded <c>found</c> and the arguments.
    /// </summary>
    public static List<Instruction> Add(
        TypeDefinition table, MethodDefinition method, int index, Imports imports, Obstacles obstacles)
    {
        var call = new CallClass(method, index, imports, obstacles);
        table.NestedTypes.Add(call._type);
        call._type.CustomAttributes.Add(imports.CompilerGenerated());
        call._type.CustomAttributes.Add(imports.RuntimeAttribute("System.Diagnostics.StackTraceHiddenAttribute"));
        var constructor = call.AddConstructor();
        call.AddConstructorForScans();
        call.AddInvoke();
        if (method.HasParameters)
        {
            call.AddLoad();
            call.AddStore();
        }

        var holder = call._generics.HolderInMethod;
        if (Array.Exists(call._arguments, argument => argument.IsLent || argument.IsByRef))
        {
            return [Instruction.Create(OpCodes.Call, TypeArguments.MethodOf(holder, call.AddLend(constructor, index)))];
        }

        var parent = call.BaseFor(method.ReturnType.WithoutModifiers());
        return call.Run(TypeArguments.MethodOf(holder, constructor), parent, index);
    }

    // A type's name has to do without the characters that its full name gives a meaning.
    private static string PlainNameOf(MethodDefinition method) =>
        new([.. Names.Bare(method).Where(char.IsLetterOrDigit)]);

    private Argument AddField(ParameterDefinition parameter, Obstacles obstacles)
    {
        var passed = parameter.ParameterType.WithoutModifiers();
        var value = passed is ByReferenceType reference ? reference.ElementType.WithoutModifiers() : passed;
        var isRefStruct = obstacles.IsRefStruct(value);
        var isLent = isRefStruct || Obstacles.IsWrittenThrough(parameter);
        var stored = isLent ? _system.Object : _generics.InHolder(value);
        var field = new FieldDefinition($"a{parameter.Index}", FieldAttributes.Private, stored);
        _type.Fields.Add(field);
        return new(parameter, _generics.InHolder(value), TypeArguments.FieldOf(_self, field), isLent, isRefStruct);
    }

    private MethodDefinition AddMethod(
        string name, MethodAttributes attributes, TypeReference returned, params TypeReference[] parameters)
    {
        var method = new MethodDefinition(name, attributes, returned);
        Array.ForEach(parameters, type => method.Parameters.Add(new ParameterDefinition(type)));
        _type.Methods.Add(method);
        return method;
    }

    private GenericInstanceType BaseFor(TypeReference returned)
    {
        var result = returned.MetadataType == MetadataType.Void ? _imports.NoResult : returned;
        var isDeferred = result.Namespace is "System.Threading.Tasks" or "System.Collections.Generic"
            && result.IsGenericInstance
            && DeferredResults.Contains(result.Name);
        var value = isDeferred ? ((GenericInstanceType)result).GenericArguments[0] : result;
        return new(_imports.WovenCall) { GenericArguments = { result, value } };
    }

    private List<Instruction> Run(MethodReference constructor, TypeReference parent, int index) =>
    [
        Instruction.Create(OpCodes.Newobj, constructor),
        Instruction.Create(OpCodes.Ldc_I4, index),
        Instruction.Create(OpCodes.Call, _imports.OfWovenCall(parent, "Enter")),
        .. IsVoid ? [Instruction.Create(OpCodes.Pop)] : Array.Empty<Instruction>(),
    ];

    private MethodDefinition AddConstructor()
    {
        var fieldTypes = _arguments.Select(argument => argument.Field.FieldType);
        var constructor = AddMethod(".ctor", Constructor, _system.Void, [_system.Object, .. fieldTypes]);
        var il = constructor.Body.GetILProcessor();
        il.Emit(OpCodes.Ldarg_0);
        il.Emit(OpCodes.Ldarg_1);
        il.Emit(OpCodes.Call, _imports.OfWovenCall(_type.BaseType, ".ctor"));
        foreach (var argument in _arguments)
        {
            il.Emit(OpCodes.Ldarg_0);
            il.Emit(OpCodes.Ldarg, constructor.Parameters[argument.Parameter.Index + 1]);
            il.Emit(OpCodes.Stfld, argument.Field);
        }

        il.Emit(OpCodes.Ret);
        return constructor;
    }

    // An application may register every concrete class of a namespace, and so a call class too. Containers accept it if
    // it has a constructor that needs nothing.
    private void AddConstructorForScans()
    {
        var attributes = (Constructor & ~MethodAttributes.MemberAccessMask) | MethodAttributes.Public;
        var il = AddMethod(".ctor", attributes, _system.Void).Body.GetILProcessor();
        il.Emit(OpCodes.Ldarg_0);
        il.Emit(OpCodes.Ldnull);
        il.Emit(OpCodes.Call, _imports.OfWovenCall(_type.BaseType, ".ctor"));
        il.Emit(OpCodes.Ret);
    }

    private MethodDefinition AddLend(MethodDefinition constructor, int index)
    {
        const MethodAttributes Static = MethodAttributes.Assembly | MethodAttributes.Static;
        var passed = _arguments.Select(argument =>
            argument.IsByRef ? new ByReferenceType(argument.Type) : argument.Type);
        var lend = AddMethod("Lend", Static, _returned, [_system.Object, .. passed]);
        lend.Body.InitLocals = true;
        var il = lend.Body.GetILProcessor();
        il.Emit(OpCodes.Ldarg_0);
        Array.ForEach(_arguments, argument => Pack(il, argument, lend.Parameters[argument.Parameter.Index + 1]));
        Run(TypeArguments.MethodOf(_self, constructor), _type.BaseType, index).ForEach(il.Append);
        il.Emit(OpCodes.Ret);
        return lend;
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
            var isOut = argument.IsByRef && argument.Parameter is { IsOut: true, IsIn: false };
            il.Emit(isOut ? OpCodes.Ldc_I4_1 : OpCodes.Ldc_I4_0);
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

    private void AddLoad()
    {
        var load = AddMethod("Load", Implementation, _system.Object, _system.Int32);
        EmitSwitch(load, (il, field) =>
        {
            il.Emit(OpCodes.Ldfld, field);
            if (field.FieldType.IsValueType || field.FieldType.IsGenericParameter)
            {
                il.Emit(OpCodes.Box, field.FieldType);
            }
        });
    }

    private void AddStore()
    {
        var store = AddMethod("Store", Implementation, _system.Void, _system.Int32, _system.Object);
        EmitSwitch(store, (il, field) =>
        {
            il.Emit(OpCodes.Ldarg_2);
            il.Emit(OpCodes.Unbox_Any, field.FieldType);
            il.Emit(OpCodes.Stfld, field);
        });
    }

    // Emits a switch on the argument's index. It needs no default case, since the library has checked the index.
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

    private sealed class Argument(
        ParameterDefinition parameter, TypeReference type, FieldReference storage, bool isLent, bool isRefStruct)
    {
        public ParameterDefinition Parameter => parameter;

        /// <summary>The argument's type without <c>ref</c>, in terms of the call class's type parameters.</summary>
        public TypeReference Type => type;

        public FieldReference Field => storage;

        public bool IsLent => isLent;

        public bool IsRefStruct => isRefStruct;

        public bool IsByRef => parameter.ParameterType.WithoutModifiers().IsByReference;
    }
}
