namespace Interception.Resilience;

/// <summary>Looks into exceptions that wrap others.</summary>
internal static class Errors
{
    /// <summary>The error without the wrapper that <c>Wait()</c> and <c>Result</c> put around it.</summary>
    public static Exception Unwrapped(this Exception error) => error is AggregateException { InnerExceptions: [var only] } ? only.Unwrapped() : error;

    /// <summary>The error, and all that it wraps.</summary>
    public static IEnumerable<Exception> WithCauses(this Exception error) => error switch
    {
        AggregateException several => [error, .. several.InnerExceptions.SelectMany(WithCauses)],
        { InnerException: { } cause } => [error, .. cause.WithCauses()],
        _ => [error],
    };
}
