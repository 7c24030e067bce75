using System.Collections.Concurrent;
using System.Globalization;

namespace Interception;

/// <summary>
/// The registration, and the service key, by which an object has come. Few calls ask, so its text is made on demand.
/// </summary>
internal abstract class RegistrationIdentity
{
    public string Id => field ??= Describe();

    /// <summary>Whether a factory has returned the object after it had attached itself.</summary>
    public bool IsHandedOn => this is HandedOn;

    /// <summary>
    /// The identity of an object that a factory has returned. It may have constructed it, or got it from
    /// <paramref name="earlier"/>.
    /// </summary>
    public RegistrationIdentity After(RegistrationIdentity? earlier) => new HandedOn(this, earlier);

    protected abstract string Describe();

    internal sealed class OfRegistration(Func<string> describe) : RegistrationIdentity
    {
        private ConcurrentDictionary<object, string>? _otherKeys;

        /// <summary>The identity of the objects that this registration makes for a service key.</summary>
        public RegistrationIdentity For(object? key) => key is null ? this : new Keyed(this, key);

        protected override string Describe() => describe();

        // The text of any other key need not tell two apart, so it gets a name that is good in this process alone.
        private string TextOf(object key) => key is string or Enum or Guid or Type || key.GetType().IsPrimitive
            ? Convert.ToString(key, CultureInfo.InvariantCulture)!
            : LazyInitializer.EnsureInitialized(ref _otherKeys).GetOrAdd(key, _ => $"{Guid.NewGuid()}");

        private sealed class Keyed(OfRegistration registration, object key) : RegistrationIdentity
        {
            protected override string Describe() => $"{registration.Id} [{key.GetType()} {registration.TextOf(key)}]";
        }
    }

    private sealed class HandedOn(RegistrationIdentity factory, RegistrationIdentity? earlier) : RegistrationIdentity
    {
        protected override string Describe() => earlier is null ? factory.Id : $"{earlier.Id} > {factory.Id}";
    }
}
