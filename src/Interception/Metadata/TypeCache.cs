using System.Collections.Concurrent;
using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;

namespace Interception;

/// <summary>
/// A container's values by class. It keeps no plug-in from unloading, and is collected with the container.
/// </summary>
/// <remarks>
/// A weak table alone would not do. It holds a value for as long as the key lives, which for most classes is for ever,
/// and a value that leads back to the container would then keep the container and the table too.
/// </remarks>
[UnconditionalSuppressMessage("Trimming", "IL2091", Justification = "The weak table never constructs a value itself.")]
internal sealed class TypeCache<T>
    where T : class?
{
    private readonly ConcurrentDictionary<Type, T> _permanent = new();
    private readonly ConditionalWeakTable<Type, T> _collectible = [];

    public IEnumerable<T> Values => _permanent.Concat(_collectible).Select(entry => entry.Value);

    public T GetOrAdd<TState>(Type type, Func<Type, TState, T> make, TState state) =>
        _permanent.TryGetValue(type, out var known) ? known
        : type.IsCollectible ? _collectible.GetOrAdd(type, make, state)
        : _permanent.GetOrAdd(type, make, state);
}
