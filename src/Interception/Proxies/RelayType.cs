using System.Collections.Concurrent;
using System.Diagnostics;
using System.Reflection;
using Castle.DynamicProxy;

namespace Interception;

/// <summary>
/// An interface of one method, and Castle's proxy for it, which packs the arguments, writes <c>ref</c> and <c>out</c> values
/// back and closes generic methods. Every class is <see cref="object"/> to it, so most methods share theirs with many others.
/// </summary>
internal sealed class RelayType
{
    private static readonly ConcurrentDictionary<Type[], RelayType> BySignature =
        new(EqualityComparer<Type[]>.Create((a, b) => a.SequenceEqual(b), types => types.Aggregate(0, HashCode.Combine)));

    private static readonly ProxyGenerationOptions Options = new()
    {
        AdditionalAttributes = { new CustomAttributeInfo(typeof(StackTraceHiddenAttribute).GetConstructor(Type.EmptyTypes)!, []) },
    };

    private readonly ProxyModule _module;

    private RelayType(MethodInfo original, Type[] signature, ProxyModule module)
    {
        _module = module;
        var contract = module.DefineInterface();
        var method = contract.DefineMethod("Call", MethodAttributes.Public | MethodAttributes.Abstract | MethodAttributes.Virtual | MethodAttributes.NewSlot);
        Signatures.CopyTypeParameters(original, method, module);
        method.SetReturnType(signature[0]);
        method.SetParameters(signature[1..]);
        Method = contract.CreateType().GetMethods()[0];
    }

    /// <summary>Takes the slots of the original's <see cref="Frame"/>.</summary>
    public MethodInfo Method { get; }

    /// <param name="original">The method to relay.</param>
    /// <param name="module">Where a new type goes. It has to be open to the types in the method's signature.</param>
    public static RelayType For(MethodInfo original, ProxyModule module)
    {
        // An `in` argument travels by value, so that replacing it cannot change the caller's read-only variable.
        var parameters = original.GetParameters().Select(p => MethodShapes.IsWrittenBack(p) ? p.ParameterType : MethodShapes.ValueTypeOf(p));
        Type[] signature = [.. parameters.Prepend(original.ReturnType).Select(Erase), .. Enumerable.Repeat(typeof(object), Frame.HasSpare(original) ? 2 : 1)];
        if (original.IsGenericMethod)
        {
            return new(original, signature, module);
        }

        // What is made for another load context must not be kept here.
        return BySignature.GetValueOrDefault(signature)
            ?? (module.IsAtHome ? BySignature.GetOrAdd(signature, new RelayType(original, signature, module)) : new(original, signature, module));
    }

    /// <summary>Makes a relay that leads to <paramref name="route"/>. Castle generates its type the first time.</summary>
    public object Connect(Route route)
    {
        var contract = Method.DeclaringType!;
        var relay = _module.WithCastle(generator => generator.CreateInterfaceProxyWithoutTarget(contract, Options, new CastleRelay(route)));
        if (contract.IsCollectible)
        {
            CastleCaches.ForgetCollectibleTypes();
        }

        return relay;
    }

    private static Type Erase(Type type) => type.IsValueType || type.IsByRef || type.IsGenericParameter ? type : typeof(object);
}
