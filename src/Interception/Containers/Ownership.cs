namespace Interception;

/// <summary>
/// A woven object belongs to one scope, whose interceptors it runs. This decides which, when a factory returns it to
/// several.
/// </summary>
internal static class Ownership
{
    /// <summary>
    /// The scope to attach the object to, now that <paramref name="asking"/> has got it. Null to leave it as it is.
    /// </summary>
    public static IScopeAdapter? OwnerOf(object instance, IScopeAdapter asking)
    {
        if (Attachment.Of(instance) is not { Services: IScopeAdapter owner } attachment
            || attachment.Target != instance)
        {
            return asking;
        }

        if (owner.Encloses(asking))
        {
            return null;
        }

        if (owner.HasEnded)
        {
            return asking;
        }

        // One request's guard must not answer for another's calls.
        return attachment.MayBeShared && owner.Root.Encloses(asking) ? owner.Root : null;
    }

    /// <summary>Disposes an object that could not be intercepted, and that no scope will therefore get.</summary>
    public static void Abandon(object instance)
    {
        if (instance is IDisposable disposable)
        {
            disposable.Dispose();
        }
        else if (instance is IAsyncDisposable asynchronous)
        {
            Task.Run(() => asynchronous.DisposeAsync().AsTask()).GetAwaiter().GetResult();
        }
    }

    public static InterceptionProblem SharedByScopes(ServicePlan plan) => new(
        ProblemIds.CaptiveScope,
        Names.Full(plan.Type),
        $"A factory has returned one object to several scopes, so {Obstacle.MarkersOf(plan.ComponentSteps)} now runs "
        + "for all of them as for a singleton.",
        "Have the factory make an object for each scope, or register it as a singleton.")
    { IsWarning = true };
}
