using Polly.CircuitBreaker;

namespace Interception.Resilience;

/// <summary>Tells the errors that another attempt may get past.</summary>
/// <param name="listed">The marker's <see cref="RetryAttribute.On"/>.</param>
internal sealed class ErrorFilter(Type[] listed)
{
    private static readonly Type[] NeverRepeated = [typeof(GuardRefusedException), typeof(ArgumentRejectedException), typeof(BrokenCircuitException)];

    public static bool IsNeverRepeated(Type error) => Array.Exists(NeverRepeated, type => type.IsAssignableFrom(error));

    /// <param name="thrown">What the attempt ended with.</param>
    /// <param name="hasTokens">Whether the caller has passed tokens, of which none has fired.</param>
    public bool Matches(Exception thrown, bool hasTokens)
    {
        var error = thrown.Unwrapped();
        return error switch
        {
            _ when IsNeverRepeated(error.GetType()) => false,
            ArgumentException => IsNamed<ArgumentException>(error),
            OperationCanceledException cancellation when !IsTimeout(cancellation, hasTokens) => IsNamed<OperationCanceledException>(error),
            OperationCanceledException when Array.IndexOf(listed, typeof(TimeoutException)) >= 0 => true,
            _ => listed is [] || Array.Exists(listed, type => type.IsInstanceOfType(error) || type.IsInstanceOfType(thrown)),
        };
    }

    // When a token has fired but the caller's has not, the method has timed itself out. A caller that passes none may have cancelled in another way.
    private static bool IsTimeout(OperationCanceledException cancellation, bool hasTokens) =>
        cancellation.InnerException is TimeoutException || (hasTokens && cancellation.CancellationToken.IsCancellationRequested);

    // Listing Exception is not enough for these.
    private bool IsNamed<TFamily>(Exception error) => Array.Exists(listed, type => typeof(TFamily).IsAssignableFrom(type) && type.IsInstanceOfType(error));
}
