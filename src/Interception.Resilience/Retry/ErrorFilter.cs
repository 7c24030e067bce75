using System.Transactions;
using Polly.CircuitBreaker;
using Polly.Timeout;

namespace Interception.Resilience;

/// <summary>Decides which exceptions <see cref="RetryAttribute"/> repeats.</summary>
/// <param name="listed">The marker's <see cref="RetryAttribute.On"/>.</param>
/// <param name="excepted">The marker's <see cref="RetryAttribute.Except"/>.</param>
internal sealed class ErrorFilter(Type[] listed, Type[] excepted)
{
    /// <summary>
    /// Whether the user has said that the method is safe to repeat after a commit that got no answer.
    /// </summary>
    public bool RepeatsInDoubtCommit { get; } =
        Array.Exists(listed, typeof(TransactionInDoubtException).IsAssignableFrom);

    public static bool IsNeverRepeated(Type error) =>
        Errors.IsRefusal(error) || typeof(BrokenCircuitException).IsAssignableFrom(error);

    /// <summary>Whether the error rules out another attempt, whatever <see cref="RetryAttribute.On"/> lists.</summary>
    /// <param name="thrown">What the attempt ended with.</param>
    /// <param name="hasTokens">Whether the caller has passed tokens, of which none has fired.</param>
    public bool Excludes(Exception thrown, bool hasTokens) =>
        IsNeverRepeated(thrown.Unwrapped().GetType()) || IsIn(excepted, thrown, hasTokens);

    /// <summary>Whether <see cref="RetryAttribute.On"/> takes in the error. Ask <see cref="Excludes"/> first.</summary>
    /// <inheritdoc cref="Excludes"/>
    public bool Includes(Exception thrown, bool hasTokens)
    {
        var error = thrown.Unwrapped();
        return error switch
        {
            ArgumentException => IsNamed(error, typeof(ArgumentException).IsAssignableFrom),
            OperationCanceledException when !IsTimeout(error, hasTokens) =>
                IsNamed(error, typeof(OperationCanceledException).IsAssignableFrom),
            _ when Errors.IsValidation(error.GetType()) => IsNamed(error, Errors.IsValidation),
            _ => listed is [] || IsIn(listed, thrown, hasTokens),
        };
    }

    private static bool IsIn(Type[] types, Exception thrown, bool hasTokens)
    {
        var error = thrown.Unwrapped();
        return Array.Exists(types, type =>
            type.IsInstanceOfType(error)
            || type.IsInstanceOfType(thrown)
            || (type == typeof(TimeoutException) && IsTimeout(error, hasTokens)));
    }

    // A cancellation is a time-out if its token has fired while the caller's tokens have not. If the caller passed no
    // token, it may have cancelled by other means, so nothing is concluded.
    private static bool IsTimeout(Exception error, bool hasTokens) => error switch
    {
        TimeoutRejectedException => true,
        OperationCanceledException { InnerException: TimeoutException } => true,
        OperationCanceledException cancellation => hasTokens && cancellation.CancellationToken.IsCancellationRequested,
        _ => false,
    };

    // Argument errors, cancellations and validation errors are repeated only if On lists a type of that family. Listing
    // Exception is not enough.
    private bool IsNamed(Exception error, Func<Type, bool> isOfFamily) =>
        Array.Exists(listed, type => isOfFamily(type) && type.IsInstanceOfType(error));
}
