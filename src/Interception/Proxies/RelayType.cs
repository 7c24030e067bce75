using System.Collections.Concurrent;
using System.Diagnostics;
using System.Reflection;
using System.Reflection.Emit;
using Castle.DynamicProxy;

namespace Interception;

/// <summary>
/// An interface of one method, and Castle's proxy for it, which packs the arguments and closes generic methods.
/// The proxy derives from <see cref="ArrayFrame"/>, so it carries the call's receiver past Castle.
/// Every class is <see cref="object"/> to it, so most methods share theirs with many others.
/// </summary>
internal sealed class RelayType
{
    private static readonly ConcurrentDictionary<Type[], RelayType> BySignature =
        new(
            EqualityComparer<Type[]>.Create(
                (a, b) => a.SequenceEqual(b), types => types.Aggregate(0, HashCode.Combine)));

    private static readonly ProxyGenerationOptions Options = new()
    {
        BaseTypeForInterfaceProxy = typeof(ArrayFrame),
        AdditionalAttributes =
        {
            new CustomAttributeInfo(typeof(StackTraceHiddenAttribute).GetConstructor(Type.EmptyTypes)!, []),
        },
    };

    private readonly ProxyModule _module;
    private Func<IInterceptor[], ArrayFrame>? _construct;

    private RelayType(MethodInfo original, Type[] signature, ProxyModule module)
    {
        _module = module;
        var contract = module.DefineInterface();
        var attributes =
            MethodAttributes.Public | MethodAttributes.Abstract | MethodAttributes.Virtual | MethodAttributes.NewSlot;
        var method = contract.DefineMethod("Call", attributes);
        Signatures.CopyTypeParameters(original, method, module);
        method.SetReturnType(signature[0]);
        method.SetParameters(signature[1..]);
        Method = contract.CreateType().GetMethods()[0];
    }

    /// <summary>The interface's method.</summary>
    public MethodInfo Method { get; }

    /// <summary>
    /// Makes one call's frame, which implements <see cref="Method"/>. Castle generates its type the first time.
    /// </summary>
    public Func<IInterceptor[], ArrayFrame> Construct => _construct ??= Generate();

    /// <param name="original">The method to relay.</param>
    /// <param name="module">Where a new type goes. It has to be open to the types in the method's signature.</param>
    public static RelayType For(MethodInfo original, ProxyModule module)
    {
        // An `in` argument travels by value, so that replacing it cannot change the caller's read-only variable.
        var parameters = original.GetParameters().Select(parameter =>
            LentVariables.IsLent(parameter) ? typeof(object) : MethodShapes.ValueTypeOf(parameter));
        Type[] signature = [.. parameters.Prepend(original.ReturnType).Select(Erase)];
        if (original.IsGenericMethod)
        {
            return new(original, signature, module);
        }

        // What is made for another load context must not be kept here.
        return BySignature.GetValueOrDefault(signature)
            ?? (module.IsAtHome
                ? BySignature.GetOrAdd(signature, new RelayType(original, signature, module))
                : new(original, signature, module));
    }

    private static Type Erase(Type type) => type.IsValueType || type.IsGenericParameter ? type : typeof(object);

    // Castle's own way to make an instance goes through reflection, which is too slow for each call.
    private static Func<IInterceptor[], ArrayFrame> ConstructorOf(Type proxy)
    {
        var construct = new DynamicMethod(
            "Construct", typeof(ArrayFrame), [typeof(object), typeof(IInterceptor[])], restrictedSkipVisibility: true);
        var il = construct.GetILGenerator();
        il.Emit(OpCodes.Ldarg_1);
        il.Emit(OpCodes.Ldnull);
        il.Emit(OpCodes.Newobj, proxy.GetConstructor([typeof(IInterceptor[]), typeof(object)])!);
        il.Emit(OpCodes.Ret);
        return construct.CreateDelegate<Func<IInterceptor[], ArrayFrame>>(target: null);
    }

    private Func<IInterceptor[], ArrayFrame> Generate()
    {
        var contract = Method.DeclaringType!;
        var proxy = _module.WithCastle(builder => builder.CreateInterfaceProxyTypeWithoutTarget(contract, [], Options));
        if (contract.IsCollectible)
        {
            CastleInternals.ForgetCollectibleTypes();
        }

        return ConstructorOf(proxy);
    }
}
