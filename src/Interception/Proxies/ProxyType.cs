using System.Collections.Concurrent;
using System.Reflection;
using System.Runtime.CompilerServices;

namespace Interception;

/// <summary>
/// A generated proxy type. They are cached for the process, since a loaded type cannot be freed anyway.
/// </summary>
/// <param name="Type">The generated type.</param>
/// <param name="RealType">The class that it stands for.</param>
/// <param name="ReceiverField">The instance field for the proxy's <see cref="Receiver"/>.</param>
/// <param name="Bodies">For each intercepted method, the static method that calls the real one.</param>
/// <param name="Relays">For each intercepted method, the type of the relay that it calls.</param>
internal sealed record ProxyType(
    Type Type, Type RealType, FieldInfo ReceiverField, MethodInfo[] Bodies, RelayType[] Relays)
{
    private static readonly ConditionalWeakTable<Type, ConcurrentDictionary<ProxyShape, Lazy<ProxyType>>>
        ByRuntimeType = [];

    private static readonly ConditionalWeakTable<Type, ProxyType> ByGeneratedType = [];

    public static IEnumerable<ProxyType> All => ByGeneratedType.Select(entry => entry.Value);

    public static ProxyType? Find(Type type) => ByGeneratedType.TryGetValue(type, out var found) ? found : null;

    public static ProxyType For(ProxyShape shape) =>
        ByRuntimeType.GetOrAdd(shape.RuntimeType, _ => new(concurrencyLevel: 1, capacity: 1))
            .GetOrAdd(shape, key => new(() => Generate(key)))
            .Value;

    private static ProxyType Generate(ProxyShape shape)
    {
        var generated = ProxyModule.Use(shape, module => Emit(module, shape));
        ByGeneratedType.Add(generated.Type, generated);
        return generated;
    }

    private static ProxyType Emit(ProxyModule module, ProxyShape shape)
    {
        try
        {
            return ProxyEmitter.For(module, shape).Emit();
        }
        catch (Exception error) when (error is ArgumentException or NotSupportedException or TypeLoadException)
        {
            throw new InterceptionException([new(
                ProblemIds.UnsupportedSignature,
                Names.Full(shape.RealType),
                $"The runtime cannot generate its proxy. {error.GetType().Name}: {error.Message}",
                "Look for a member with an unusual signature, such as a function pointer, "
                + "and move it to a class without markers.")]);
        }
    }
}
