using System.Collections.Concurrent;
using System.Globalization;

namespace Interception;

/// <summary>The registration, and the service key, by which an object has come. Few calls ask, so its text is made on demand.</summary>
internal sealed class Origin(Func<string> describe)
{
    private ConcurrentDictionary<object, string>? _otherKeys;

    public string Id => LazyInitializer.EnsureInitialized(ref field, describe);

    /// <summary>Whether a factory has returned the object after it had attached itself.</summary>
    public bool IsHandedOn { get; private init; }

    /// <summary>The origin of the objects that this registration makes for a service key.</summary>
    public Origin For(object? key) => key is null ? this : WithKey(key);

    /// <summary>The origin of an object that a factory has returned. It may have constructed it, or got it from <paramref name="earlier"/>.</summary>
    public Origin After(Origin? earlier) => new(() => earlier is null ? Id : $"{earlier.Id} > {Id}") { IsHandedOn = true };

    private Origin WithKey(object key) => new(() => $"{Id} [{key.GetType()} {TextOf(key)}]");

    // The text of any other key need not tell two apart, so it gets a name that holds in this process alone.
    private string TextOf(object key) => key is string or Enum or Guid or Type || key.GetType().IsPrimitive
        ? Convert.ToString(key, CultureInfo.InvariantCulture)!
        : LazyInitializer.EnsureInitialized(ref _otherKeys).GetOrAdd(key, _ => $"{Guid.NewGuid()}");
}
