using System.Reflection;
using System.Reflection.Emit;
using Microsoft.Extensions.DependencyInjection;

namespace Interception;

/// <summary>
/// Emits a proxy type's constructors. A subclass has the real class's. For a container that can only be given a type,
/// either kind of proxy has them with one more parameter, and attaches itself:
/// <code>
/// Orders(IClock clock, IInterceptionScope scope) : base(clock) => scope.Connect(this, this);
/// Orders(IClock clock, IInterceptionScope scope) => scope.Connect(this, new Shop.Orders(clock));      // forwarding
/// </code>
/// </summary>
internal sealed class ConstructorEmitter(TypeBuilder type, ProxyModule module, ProxyShape shape)
{
    private const BindingFlags Instance = BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic;

    private static readonly MethodInfo Connect = typeof(IProxyConnector).GetMethod(nameof(IProxyConnector.Connect))!;

    // The container then asks for the scope under the key of the object that it is constructing.
    private static readonly CustomAttributeBuilder UnderOwnKey =
        new(typeof(FromKeyedServicesAttribute).GetConstructor([])!, []);

    private readonly AttributeCopier _attributes = new(module);

    /// <summary>Gives the type a copy of each of the class's constructors.</summary>
    /// <param name="emitStart">Emits what a copy does first, given the class's constructor.</param>
    /// <param name="emitTarget">Emits the object whose methods are to run, for a proxy that attaches itself.</param>
    public void Copy(Action<ILGenerator, ConstructorInfo> emitStart, Action<ILGenerator, ConstructorInfo> emitTarget)
    {
        var constructors = WovenClass.WithoutTwins(shape.RuntimeType.GetConstructors(Instance));
        foreach (var original in constructors.Where(CanCopy))
        {
            var il = Declare(original).GetILGenerator();
            emitStart(il, original);
            if (shape.AttachesItself)
            {
                il.Emit(OpCodes.Ldarg, original.GetParameters().Length + 1);
                il.Emit(OpCodes.Castclass, typeof(IProxyConnector));
                il.Emit(OpCodes.Ldarg_0);
                emitTarget(il, original);
                il.Emit(OpCodes.Callvirt, Connect);
            }

            il.Emit(OpCodes.Ret);
        }
    }

    /// <summary>
    /// Gives the type a constructor that throws. Without one, the builder would add one that calls a parameterless base
    /// constructor.
    /// </summary>
    /// <remarks>It is public, or a container that is given the type would fail before it could be told why.</remarks>
    public void DefineUnusable() =>
        type.DefineConstructor(MethodAttributes.Public, CallingConventions.Standard, [])
            .GetILGenerator()
            .ThrowException(typeof(NotSupportedException));

    private static bool CanCopy(ConstructorInfo constructor) =>
        AttributeReader.Loadable(() => Signatures.CanCopy(constructor), false);

    private ConstructorBuilder Declare(ConstructorInfo original)
    {
        Signatures.Open(original, module);
        var parameters = original.GetParameters();
        var written = Array.ConvertAll(parameters, parameter => parameter.ParameterType);
        var types = shape.AttachesItself ? [.. written, typeof(IInterceptionScope)] : written;
        var copy = type.DefineConstructor(original.Attributes, CallingConventions.Standard, types);
        copy.SetImplementationFlags(MethodImplAttributes.AggressiveInlining);
        _attributes.CopyAll([original], copy.SetCustomAttribute);
        Array.ForEach(parameters, parameter => _attributes.CopyParameter([parameter], copy.DefineParameter));
        if (shape.AttachesItself)
        {
            copy.DefineParameter(types.Length, ParameterAttributes.None, "interception")
                .SetCustomAttribute(UnderOwnKey);
        }

        return copy;
    }
}
