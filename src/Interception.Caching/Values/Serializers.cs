using System.Buffers;
using System.Reflection;
using System.Runtime.CompilerServices;
using Microsoft.Extensions.Caching.Hybrid;
using Microsoft.Extensions.DependencyInjection;

namespace Interception.Caching;

/// <summary>
/// Finds the serializer that the application has registered for a type. One that takes any type at all, as
/// HybridCache's JSON does, does not count: nobody has said that it keeps this type whole, and what it drops would give
/// wrong results and equal keys.
/// </summary>
/// <param name="services">The container's root.</param>
internal sealed class Serializers(IServiceProvider services)
{
    private static readonly MethodInfo CreateMethod =
        typeof(Serializers).GetMethod(nameof(Create), BindingFlags.Instance | BindingFlags.NonPublic)!;

    private readonly ConditionalWeakTable<Type, StrongBox<SerializedLayout?>> _layouts = [];
    private readonly ConditionalWeakTable<Type, StrongBox<TypeObstacle?>> _obstacles = [];

    /// <summary>The serializer of exactly this type, or null.</summary>
    public SerializedLayout? For(Type type) =>
        _layouts.GetOrAdd(type, static (type, self) => new(self.Find(type)), this).Value;

    /// <summary>
    /// The serializer of the value's class, or else of a base class or the declared interface if that keeps the class.
    /// </summary>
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
        _obstacles.GetOrAdd(type, static (type, self) => new(self.FindObstacle(type)), this).Value;

    private static IHybridCacheSerializer<T>? Ask<T>(IHybridCacheSerializerFactory factory)
    {
        try
        {
            return factory.TryCreateSerializer<T>(out var serializer) ? serializer : null;
        }
        catch (Exception)
        {
            // A factory may throw, since it is asked about types that its author never had in mind.
            return null;
        }
    }

    private TypeObstacle? FindObstacle(Type type) => TypeObstacle.In(type) is null ? null : TypeObstacle.In(type, this);

    private SerializedLayout? Find(Type type)
    {
        if (type == typeof(object)
            || type.ContainsGenericParameters
            || Layouts.Of(type) is ScalarLayout or RefusedLayout { IsData: false })
        {
            return null;
        }

        // A plug-in's type is looked up only if it cannot do without a serializer. A container remembers each type that
        // it is asked for, which would keep the plug-in from unloading.
        return type.IsCollectible && TypeObstacle.In(type) is null
            ? null
            : (SerializedLayout?)CreateMethod.MakeGenericMethod(type).Invoke(this, null);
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

    private IHybridCacheSerializer<T>? Registered<T>()
    {
        // An open generic registration without constraints is found for every type, so only a surplus counts.
        var count = All<IHybridCacheSerializer<T>>().Count();
        var hasOwnSerializer = count > 0 && count > All<IHybridCacheSerializer<UnknownType>>().Count();
        return hasOwnSerializer ? services.GetService<IHybridCacheSerializer<T>>() : null;
    }

    private IHybridCacheSerializer<T>? FromFactory<T>()
    {
        // The framework's collections are copied with their comparers, and a factory is asked about their items.
        if (Layouts.IsOfFramework(typeof(T)) && Layouts.Of(typeof(T)) is not RefusedLayout)
        {
            return null;
        }

        var selective = All<IHybridCacheSerializerFactory>().Where(factory => Ask<UnknownType>(factory) is null);
        return selective.Select(Ask<T>).LastOrDefault(made => made is not null);
    }

    private IEnumerable<T> All<T>() => services.GetService<IEnumerable<T>>() ?? [];

    /// <summary>No application knows this class, so whatever offers to serialize it would take any.</summary>
    private sealed class UnknownType;

    /// <summary>
    /// Stands in for a serializer that the container could not make, so that each use is a miss and the cause is
    /// logged.
    /// </summary>
    private sealed class Unavailable<T>(Exception cause) : IHybridCacheSerializer<T>
    {
        public T Deserialize(ReadOnlySequence<byte> source) => throw Failure();

        public void Serialize(T value, IBufferWriter<byte> target) => throw Failure();

        private InvalidOperationException Failure() =>
            new($"The serializer of {TypeNames.Short(typeof(T))} could not be made.", cause);
    }
}
