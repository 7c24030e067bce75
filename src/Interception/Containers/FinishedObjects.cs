using System.Runtime.CompilerServices;

namespace Interception;

/// <summary>
/// Reports the markers that a container cannot add to an object, because it is intercepted already or is out of its
/// hands.
/// </summary>
internal sealed class FinishedObjects(ContainerSetup setup)
{
    public static readonly Obstacle MadeFromProxyType = Because(
        "the type of a proxy is constructed in place of the class",
        "Pass the type through Proxy.GetOriginalType, and in a scan leave out each assembly that IsDynamic");

    private static readonly Obstacle InterceptedAlready = Because(
        "the object is intercepted already, by a container or scope that has no such rule",
        "Add the rule where the object is made, or register the class itself here");

    private ConditionalWeakTable<object, object?>? _passed;

    public static Obstacle Because(string cause, string fix) =>
        new(ProblemIds.NeverReached, cause, fix) { OffersOptOut = false };

    /// <summary>
    /// What the object's own calls run on: its proxy's receiver, and the attachment of each woven class of its
    /// hierarchy.
    /// </summary>
    public static List<Receiver> ReceiversOf(object instance)
    {
        var ofProxy = ProxyType.Find(instance.GetType())?.ReceiverField.GetValue(instance) as Receiver;
        var target = ofProxy?.Target ?? instance;
        var levels = WovenClass.Of(target.GetType())?.Levels;
        var ofWovenClasses = levels?.Select(level => level.Field!.GetValue(target) as Receiver) ?? [];
        return [.. ofWovenClasses.Prepend(ofProxy).OfType<Receiver>().Where(receiver => receiver.Target == target)];
    }

    /// <summary>
    /// Whether the object is intercepted already, and is to stay as it is now that the scope has got it. One that lacks
    /// a marker is logged, or fails the resolve.
    /// </summary>
    public bool VerifyIfIntercepted(object instance, IScopeAdapter scope)
    {
        var innermost = CastleProxies.Innermost(instance);
        return VerifyIfProxy(innermost) || VerifyIfAttached(innermost, scope);
    }

    /// <summary>
    /// Logs or throws what an object of the class lacks, which is intercepted under <paramref name="inForce"/> or not
    /// at all.
    /// </summary>
    public void Verify(Type real, ClassMetadata? inForce, Obstacle obstacle)
    {
        var passed = LazyInitializer.EnsureInitialized(ref _passed);
        var key = inForce ?? (object)real;
        if (!passed.TryGetValue(key, out _))
        {
            setup.WarnOrThrow(setup.Planner.Unmet(real, inForce, obstacle));
            passed.TryAdd(key, null);
        }
    }

    private bool VerifyIfProxy(object instance)
    {
        if (ProxyType.Find(instance.GetType()) is not { } proxy)
        {
            return false;
        }

        // It has no receiver while its constructor runs.
        if (proxy.ReceiverField.GetValue(instance) is Receiver receiver)
        {
            Verify(proxy.RealType, receiver.Class, receiver.Class is null ? MadeFromProxyType : InterceptedAlready);
        }

        return true;
    }

    private bool VerifyIfAttached(object instance, IScopeAdapter scope)
    {
        if (Attachment.Of(instance)?.Attacher is not { IsComplete: true } attacher
            || Ownership.OwnerOf(instance, scope) is not null)
        {
            return false;
        }

        Verify(attacher.Class.Class.Type, attacher.Class, InterceptedAlready);
        return true;
    }
}
