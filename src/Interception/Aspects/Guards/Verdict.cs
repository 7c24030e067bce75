using System.Diagnostics;

namespace Interception;

/// <summary>Asks one guard about one call, for a chain or for a route.</summary>
/// <remarks>
/// A guard that answers at once is not called from an async method, which would drop the <see cref="AsyncLocal{T}"/>
/// values that it sets.
/// </remarks>
[StackTraceHidden]
internal readonly struct Verdict(IGuard guard, GuardContext call)
{
    /// <summary>The refusal, which has been reported, or null if the call may go ahead.</summary>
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
            return RefuseAsync(isUnauthenticated: true);
        }

        var isAllowed = guard.CanActivateAsync(call);
        return isAllowed.IsCompletedSuccessfully ? RefuseUnless(isAllowed.Result) : RefuseUnlessAsync(isAllowed);
    }

    private async ValueTask<GuardRefusedException?> RefuseUnlessAsync(ValueTask<bool> isAllowed) =>
        await RefuseUnless(await isAllowed.ConfigureAwait(false)).ConfigureAwait(false);

    private ValueTask<GuardRefusedException?> RefuseUnless(bool isAllowed)
    {
        var isUnauthenticated = call.SchemesToSignIn is not null;
        return isAllowed && !isUnauthenticated ? default : RefuseAsync(isUnauthenticated);
    }

    private async ValueTask<GuardRefusedException?> RefuseAsync(bool isUnauthenticated)
    {
        var challenge = isUnauthenticated ? (guard as IAuthenticationGuard)?.Challenge : null;
        var refusal = new GuardRefusedException(call, isUnauthenticated) { Challenge = challenge };
        await RefusalReporter.ReportAsync(refusal, call).ConfigureAwait(false);
        return refusal;
    }
}
