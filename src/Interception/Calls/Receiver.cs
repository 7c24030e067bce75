using System.Runtime.CompilerServices;

namespace Interception;

/// <summary>What one proxy instance needs to run its calls.</summary>
internal sealed class Receiver(object proxy, object target, IServiceProvider services, object?[] parts, Route[] routes)
{
    /// <summary>The object that callers hold.</summary>
    public object Proxy { get; } = proxy;

    /// <summary>The object whose methods run: the proxy itself, when it is a subclass.</summary>
    public object Target { get; } = target;

    public IServiceProvider Services { get; } = services;

    /// <summary>The container-built components of the steps, and the adapters made of them.</summary>
    public object?[] Parts { get; } = parts;

    /// <summary>The intercepted methods, in the order of the proxy type's slots.</summary>
    public Route[] Routes { get; } = routes;

    /// <summary>Reads a subclass proxy's field, which is null until its constructor is done.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Receiver? Of(ref Receiver? field, object self)
    {
        // MemberwiseClone copies the field, and the copy's calls must not land on the original.
        var receiver = field;
        return receiver is null || receiver.Proxy == self ? receiver : field = new(self, self, receiver.Services, receiver.Parts, receiver.Routes);
    }

    /// <summary>What the proxy's method in this slot calls.</summary>
    public object RelayAt(int slot) => Routes[slot].Relay;

    /// <summary>Keeps a method that returns <c>this</c> from handing out the target of a forwarding proxy.</summary>
    public static TResult Conceal<TResult>(TResult result, Receiver receiver) =>
        ReferenceEquals(result, receiver.Target) && receiver.Proxy is TResult proxy ? proxy : result;
}
