using System.Runtime.CompilerServices;

namespace Interception;

/// <summary>What one intercepted object needs to run its calls.</summary>
internal class Receiver(object proxy, object target, ObjectContext context, MethodEntry[] methods)
{
    /// <summary>What a subclass proxy's constructor leaves in the field, until a container attaches it.</summary>
    public static Receiver Detached { get; } = new(null!, null!, new(null!, []), []);

    /// <summary>The object that callers hold.</summary>
    public object Proxy { get; } = proxy;

    /// <summary>The object whose methods run: the proxy itself, when it is a subclass.</summary>
    public object Target { get; } = target;

    public IServiceProvider Services { get; } = context.Services;

    /// <summary>
    /// The container-built components of the steps, and the adapters made of them. One that is missing is built when it
    /// is needed.
    /// </summary>
    public object?[] Components { get; } = context.Components;

    /// <summary>
    /// The intercepted methods, by the index that the proxy type knows them by. None for a woven object.
    /// </summary>
    public MethodEntry[] Methods { get; } = methods;

    /// <summary>Null if no registration has made the object.</summary>
    public RegistrationIdentity? Identity { get; set; } = context.Identity;

    /// <summary>What a copy of the object runs its calls with.</summary>
    public ObjectContext Context => new(Services, Components, Identity);

    /// <summary>The metadata under which the proxy intercepts. Null for <see cref="Detached"/>.</summary>
    public ClassMetadata? Class => Methods is [var first, ..] ? first.Plan.Class : null;

    /// <summary>Reads a subclass proxy's field. Null until the proxy is attached.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Receiver? Of(ref Receiver? field, object self)
    {
        var receiver = field;
        return receiver is null || receiver.Proxy == self ? receiver : receiver.Rebind(ref field, self);
    }

    /// <summary>Keeps a method that returns <c>this</c> from handing out the target of a forwarding proxy.</summary>
    public static TResult Conceal<TResult>(TResult result, Receiver receiver) =>
        ReferenceEquals(result, receiver.Target) && receiver.Proxy is TResult proxy ? proxy : result;

    // MemberwiseClone copies the field, and the copy's calls must not land on the original.
    private Receiver? Rebind(ref Receiver? field, object self) =>
        this == Detached ? null : field = new(self, self, Context, Methods);
}
