using System.Diagnostics;
using System.Runtime.ExceptionServices;

namespace Interception;

/// <summary>What a marker that checks a call does with it, beside proceeding.</summary>
[StackTraceHidden]
public static class InvocationExtensions
{
    /// <summary>
    /// Says no to the call, as a guard or a validator does. Returns the failure that the result type's
    /// <c>fromRejection</c> makes, for the marker to answer with. If there is none, it throws
    /// <paramref name="rejection"/>.
    /// </summary>
    /// <remarks>On a controller's action it always throws, so that the client gets the status of a refusal.</remarks>
    public static T Reject<T>(this Invocation<T> call, Exception rejection)
    {
        ArgumentNullException.ThrowIfNull(rejection);
        if (call.Results.Find(typeof(T))?.FromRejection is not { } make
            || HostedCall.Of(call) is not null
            || !FailureAnswers.TryMake(call, make, rejection, out var answer))
        {
            ExceptionDispatchInfo.Throw(rejection);
            throw new UnreachableException();
        }

        call.MarkAsFallbackFor(rejection);
        return answer;
    }
}
