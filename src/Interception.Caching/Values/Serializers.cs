using System.Buffers;
using System.Reflection;
using System.Runtime.CompilerServices;
using Microsoft.Extensions.Caching.Hybrid;
using Microsoft.Extensions.DependencyInjection;

namespace Interception.Caching;

/// <summary>
/// Finds the serializer that the application has registered for a type. One that takes any type at all, as HybridCache's JSON does,
/// does not count: nobody has said that it keeps this type whole, and what it drops would give wrong results and equal keys.
/// </summary>
/// <param name="services">The container's root.</param>
internal sealed class Serializers(IServiceProvider services)
{
    private static readonly MethodInfo CreateMethod = typeof(Serializers).GetMethod(nameof(Create), BindingFlags.Instance | BindingFlags.NonPublic)!;

    private readonly ConditionalWeakTable<Type, StrongBox<SerializedLayout?>> _layouts = [];
    private readonly ConditionalWeakTable<Type, StrongBox<TypeObstacle?>> _obstacles = [];

    /// <summary>The serializer of exactly this type, or null.</summary>
    public SerializedLayout? For(Type type) => _layouts.GetOrAdd(type, static (type, self) => new(self.Find(type)), this).Value;

    /// <summary>The serializer of the value's class, or else of a base class or the declared interface if that keeps the class.</summary>
    public SerializedLayout? For(object value, Type declared)
    {
        var own = value.GetType();
        for (var type = own; type is not null && type.IsAssignableTo(declared); type = type.BaseType)
        {
            if (For(type) is { } layout && (type == own || layout.KeepsTypeOf(value)))
            {
                return layout;
            }
        }

        return declared.IsInterface && For(declared) is { } general && general.KeepsTypeOf(value) ? general : null;
    }

    /// <summary>Why values of the type cannot be written whole even with these serializers, or null.</summary>
    public TypeObstacle? ObstacleIn(Type type) =>
        _obstacles.GetOrAdd(type, static (type, self) => new(TypeObstacle.In(type) is null ? null : TypeObstacle.In(type, self)), this).Value;

    private static IHybridCacheSerializer<T>? Ask<T>(IHybridCacheSerializerFactory factory)
    {
        try
        {
            return factory.TryCreateSerializer<T>(out var serializer) ? serializer : null;
        }
        catch (Exception)
        {
            // It is asked about types that its author never had in mind.
            return null;
        }
    }

    private SerializedLayout? Find(Type type)
    {
        if (type == typeof(object) || type.ContainsGenericParameters || Layouts.Of(type) is ScalarLayout or RefusedLayout { IsData: false })
        {
            return null;
        }

        // A container remembers each type that it is asked for, which would keep a plug-in from unloading.
        return type.IsCollectible && TypeObstacle.In(type) is null ? null : (SerializedLayout?)CreateMethod.MakeGenericMethod(type).Invoke(this, null);
    }

    private SerializedLayout<T>? Create<T>()
    {
        try
        {
            return (Registered<T>() ?? FromFactory<T>()) is { } serializer ? new(serializer) : null;
        }
        catch (Exception error)
        {
            return new(new Unavailable<T>(error));
        }
    }

    // An open generic registration without constraints is found for every type.
    private IHybridCacheSerializer<T>? Registered<T>() =>
        All<IHybridCacheSerializer<T>>().Count() is > 0 and var count && count > All<IHybridCacheSerializer<Stranger>>().Count()
            ? services.GetService<IHybridCacheSerializer<T>>()
            : null;

    // The framework's collections are copied with their comparers, and a factory is asked about their items.
    private IHybridCacheSerializer<T>? FromFactory<T>() => Layouts.IsOfFramework(typeof(T)) && Layouts.Of(typeof(T)) is not RefusedLayout
        ? null
        : All<IHybridCacheSerializerFactory>().Where(factory => Ask<Stranger>(factory) is null).Select(Ask<T>).LastOrDefault(made => made is not null);

    private IEnumerable<T> All<T>() => services.GetService<IEnumerable<T>>() ?? [];

    /// <summary>No application knows this class, so whatever offers to serialize it would take any.</summary>
    private sealed class Stranger;

    /// <summary>Stands in for a serializer that the container could not make, so that each use is a miss and the cause is logged.</summary>
    private sealed class Unavailable<T>(Exception cause) : IHybridCacheSerializer<T>
    {
        public T Deserialize(ReadOnlySequence<byte> source) => throw Failure();

        public void Serialize(T value, IBufferWriter<byte> target) => throw Failure();

        private InvalidOperationException Failure() => new($"The serializer of {TypeNames.Short(typeof(T))} could not be made.", cause);
    }
}
