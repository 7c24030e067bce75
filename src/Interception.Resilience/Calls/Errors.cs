namespace Interception.Resilience;

/// <summary>Looks into exceptions that wrap others, and knows the kinds that the markers treat specially.</summary>
internal static class Errors
{
    private const string SaveChanges = "Microsoft.EntityFrameworkCore.DbContext.SaveChanges";

    /// <summary>The error without the wrapper that <c>Wait()</c> and <c>Result</c> put around it.</summary>
    public static Exception Unwrapped(this Exception error) =>
        error is AggregateException { InnerExceptions: [var only] } ? only.Unwrapped() : error;

    /// <summary>The error, and all that it wraps.</summary>
    public static IEnumerable<Exception> WithCauses(this Exception error) => error switch
    {
        AggregateException several => [error, .. several.InnerExceptions.SelectMany(WithCauses)],
        { InnerException: { } cause } => [error, .. cause.WithCauses()],
        _ => [error],
    };

    /// <summary>
    /// Whether the type is that of a guard's refusal or of a rejected argument, which another attempt would only meet
    /// again.
    /// </summary>
    public static bool IsRefusal(Type error) =>
        error == typeof(GuardRefusedException) || error == typeof(ArgumentRejectedException);

    /// <inheritdoc cref="IsRefusal(Type)"/>
    public static bool IsRefusal(this Exception error) => IsRefusal(error.Unwrapped().GetType());

    /// <summary>
    /// Whether the type is the <c>ValidationException</c> of DataAnnotations or of FluentValidation, or derives from
    /// one.
    /// </summary>
    public static bool IsValidation(Type error) =>
        DerivesFrom(error, "System.ComponentModel.DataAnnotations.ValidationException")
        || DerivesFrom(error, "FluentValidation.ValidationException");

    /// <summary>
    /// Whether the error came out of EF Core's <c>SaveChanges</c>. The stack trace is searched too, since EF Core does
    /// not wrap every error in a <c>DbUpdateException</c>: a failure to connect comes out as it is.
    /// </summary>
    public static bool IsFailedSave(this Exception error) => error.WithCauses().Any(cause =>
        DerivesFrom(cause.GetType(), "Microsoft.EntityFrameworkCore.DbUpdateException")
        || cause.StackTrace?.Contains(SaveChanges, StringComparison.Ordinal) == true);

    // By name, since this package references neither EF Core nor FluentValidation.
    private static bool DerivesFrom(Type? type, string fullName) =>
        type is not null && (type.FullName == fullName || DerivesFrom(type.BaseType, fullName));
}
