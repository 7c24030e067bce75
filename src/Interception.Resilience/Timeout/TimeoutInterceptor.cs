using System.Diagnostics;

namespace Interception.Resilience;

/// <summary>What <see cref="TimeoutAttribute"/> runs around one method.</summary>
/// <remarks>
/// Polly's time-out would add nothing to a timer: its pooled token and its exception would both have to be replaced.
/// </remarks>
[StackTraceHidden]
internal sealed class TimeoutInterceptor(MarkedMethod method, int milliseconds, TimeProvider time) : IMethodInterceptor
{
    public async ValueTask<T> InterceptAsync<T>(Invocation<T> call)
    {
        var attempts = new Attempts<T>(call, method);
        using var limit = new AttemptToken(attempts.CallersToken);
        limit.CancelAfter(TimeSpan.FromMilliseconds(milliseconds), time);

        var outcome = await attempts.RunAsync(limit.Token).ConfigureAwait(false);
        if (outcome.Exception is { } error
            && ReplacementFor(error, limit.Token, attempts.CallersToken) is { } replacement)
        {
            throw replacement;
        }

        outcome.ThrowIfException();
        return outcome.Result!;
    }

    // Callers recognise their own cancellation by its token, and some by its exception type, so both are kept right.
    private static OperationCanceledException WithToken(
        OperationCanceledException cancellation, CancellationToken token) =>
        cancellation is TaskCanceledException
            ? new TaskCanceledException(cancellation.Message, cancellation, token)
            : new OperationCanceledException(cancellation.Message, cancellation, token);

    private Exception? ReplacementFor(Exception error, CancellationToken methodsToken, CancellationToken callersToken)
    {
        if (callersToken.IsCancellationRequested)
        {
            return error is OperationCanceledException cancellation && cancellation.CancellationToken == methodsToken
                ? WithToken(cancellation, callersToken)
                : null;
        }

        return methodsToken.IsCancellationRequested && error.Unwrapped() is OperationCanceledException
            ? new TimeoutException($"{method.Name} did not finish within {milliseconds} ms.", error)
            : null;
    }
}
