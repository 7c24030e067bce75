using System.Reflection;
using System.Reflection.Emit;
using Microsoft.Extensions.DependencyInjection;

namespace Interception;

/// <summary>
/// Emits a proxy type's constructors. A subclass has the real class's. For a container that can only be given a type, either kind
/// of proxy has them with one more parameter, and attaches itself:
/// <code>
/// Orders(IClock clock, IInterceptionScope scope) : base(clock) => scope.Connect(this, this);
/// Orders(IClock clock, IInterceptionScope scope) => scope.Connect(this, new Shop.Orders(clock));      // forwarding
/// </code>
/// </summary>
internal sealed class ConstructorEmitter(TypeBuilder type, ProxyModule module, ProxyShape shape, FieldInfo receiver)
{
    private const BindingFlags Instance = BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic;

    private static readonly MethodInfo Detached = typeof(Receiver).GetProperty(nameof(Receiver.Detached))!.GetMethod!;
    private static readonly MethodInfo Connect = typeof(IProxyConnector).GetMethod(nameof(IProxyConnector.Connect))!;
    private static readonly MethodInfo SuppressFinalize = typeof(GC).GetMethod(nameof(GC.SuppressFinalize))!;

    // The container then asks for the scope under the key of the object that it is constructing.
    private static readonly CustomAttributeBuilder UnderOwnKey = new(typeof(FromKeyedServicesAttribute).GetConstructor([])!, []);

    private readonly AttributeCopier _attributes = new(module);

    public void Define()
    {
        if (shape is { Kind: ProxyKind.Forwarding, AttachesItself: false })
        {
            // Never called. Without it the builder would add one that needs a parameterless base constructor. Public, or a
            // container that is given the type would fail before it could be told why.
            type.DefineConstructor(MethodAttributes.Public, CallingConventions.Standard, []).GetILGenerator().ThrowException(typeof(NotSupportedException));
            return;
        }

        var constructors = WovenClass.WithoutTwins(shape.RuntimeType.GetConstructors(Instance));
        foreach (var original in constructors.Where(constructor => AttributeReader.Loadable(() => Signatures.CanCopy(constructor), false)))
        {
            var il = Declare(original).GetILGenerator();
            var count = original.GetParameters().Length;
            if (shape.Kind == ProxyKind.Subclass)
            {
                EmitBaseCall(il, original, count);
            }

            if (shape.AttachesItself)
            {
                EmitConnect(il, original, count);
            }

            il.Emit(OpCodes.Ret);
        }
    }

    private static void LoadArguments(ILGenerator il, int first, int last)
    {
        for (var i = first; i <= last; i++)
        {
            il.Emit(OpCodes.Ldarg, i);
        }
    }

    private ConstructorBuilder Declare(ConstructorInfo original)
    {
        Signatures.Open(original, module);
        var parameters = original.GetParameters();
        Type[] types = [.. parameters.Select(parameter => parameter.ParameterType), .. shape.AttachesItself ? [typeof(IInterceptionScope)] : Type.EmptyTypes];
        var copy = type.DefineConstructor(original.Attributes, CallingConventions.Standard, types);
        copy.SetImplementationFlags(MethodImplAttributes.AggressiveInlining);
        _attributes.CopyAll([original], copy.SetCustomAttribute);
        Array.ForEach(parameters, parameter => _attributes.CopyParameter([parameter], copy.DefineParameter));
        if (shape.AttachesItself)
        {
            copy.DefineParameter(types.Length, ParameterAttributes.None, "interception").SetCustomAttribute(UnderOwnKey);
        }

        return copy;
    }

    private void EmitBaseCall(ILGenerator il, ConstructorInfo original, int count)
    {
        LoadArguments(il, first: 0, last: count);
        il.Emit(OpCodes.Call, original);
        il.Emit(OpCodes.Ldarg_0);
        il.Emit(OpCodes.Call, Detached);
        il.Emit(OpCodes.Stfld, receiver);
    }

    private void EmitConnect(ILGenerator il, ConstructorInfo original, int count)
    {
        if (shape.Kind == ProxyKind.Forwarding)
        {
            // The shell runs no constructor of its base class, so it must not run the finalizer.
            il.Emit(OpCodes.Ldarg_0);
            il.Emit(OpCodes.Call, SuppressFinalize);
        }

        il.Emit(OpCodes.Ldarg, count + 1);
        il.Emit(OpCodes.Castclass, typeof(IProxyConnector));
        il.Emit(OpCodes.Ldarg_0);
        if (shape.Kind == ProxyKind.Forwarding)
        {
            LoadArguments(il, first: 1, last: count);
            il.Emit(OpCodes.Newobj, original);
            il.Emit(OpCodes.Box, shape.RuntimeType);
        }
        else
        {
            il.Emit(OpCodes.Ldarg_0);
        }

        il.Emit(OpCodes.Callvirt, Connect);
    }
}
