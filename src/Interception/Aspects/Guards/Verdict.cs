using System.Diagnostics;

namespace Interception;

/// <summary>Asks one guard about one call, for a chain or for a route.</summary>
/// <remarks>A guard that answers at once is not called from an async method, which would drop the <see cref="AsyncLocal{T}"/> values that it sets.</remarks>
[StackTraceHidden]
internal readonly struct Verdict(IGuard guard, Type guardType, GuardContext call)
{
    /// <summary>The refusal, or null if the call may go ahead.</summary>
    public ValueTask<GuardRefusedException?> AskAsync()
    {
        var isKnown = (guard as IAuthenticationGuard)?.IsAuthenticatedAsync(call) ?? new(true);
        return isKnown.IsCompletedSuccessfully ? AskIf(isKnown.Result) : AskIfAsync(isKnown);
    }

    private async ValueTask<GuardRefusedException?> AskIfAsync(ValueTask<bool> isKnown) => await AskIf(await isKnown);

    private ValueTask<GuardRefusedException?> AskIf(bool isKnown)
    {
        if (!isKnown)
        {
            return new(new GuardRefusedException(guardType, call, isUnauthenticated: true) { Challenge = ((IAuthenticationGuard)guard).Challenge });
        }

        var isAllowed = guard.CanActivateAsync(call);
        return isAllowed.IsCompletedSuccessfully ? new(RefusalUnless(isAllowed.Result)) : RefusalUnlessAsync(isAllowed);
    }

    private async ValueTask<GuardRefusedException?> RefusalUnlessAsync(ValueTask<bool> isAllowed) => RefusalUnless(await isAllowed.ConfigureAwait(false));

    private GuardRefusedException? RefusalUnless(bool isAllowed) => isAllowed ? null : new(guardType, call);
}
