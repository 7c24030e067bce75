namespace Interception;

/// <summary>
/// Catches a method's exception, logs it, tells each registered <see cref="IErrorHandler"/>, and returns the default.
/// For a result type that <see cref="InterceptionOptions.Results"/> declares, it returns what <c>fromError</c> makes.
/// Cancellation and a guard's refusal pass through.
/// </summary>
/// <remarks>
/// On a class it catches only calls from outside: an error in a call that the object makes on itself goes on to the
/// method that was called from outside. On a method it guards every call of that method.
/// </remarks>
[AttributeUsage(AttributeTargets.Class | AttributeTargets.Interface | AttributeTargets.Method)]
public sealed class CatchErrorAttribute : MarkerAttribute
{
    /// <summary>Catches the given exception types and their subclasses, or all if there are none.</summary>
    public CatchErrorAttribute(params Type[] exceptionTypes)
    {
        ExceptionTypes = [.. exceptionTypes ?? [null!]];
        Order = MarkerOrder.CatchError;
    }

    /// <summary>The types to catch. Empty stands for all.</summary>
    public IReadOnlyList<Type> ExceptionTypes { get; }

    /// <summary>Whether the error goes on to the caller once it is reported.</summary>
    public bool Rethrow { get; set; }

    /// <summary>
    /// The name of a method of the class that answers in place of the default. It takes the same parameters or none,
    /// and may take the exception as a last one. It may be private or static.
    /// </summary>
    public string? Fallback { get; set; }

    /// <inheritdoc/>
    protected override void Configure(MarkerContext context)
    {
        if (ExceptionTypes.Any(type => !typeof(Exception).IsAssignableFrom(type) || type.ContainsGenericParameters))
        {
            context.Refuse(
                "one of the types that it lists is not an exception",
                "List only types that derive from Exception.");
        }

        if (Rethrow && Fallback is not null)
        {
            context.Refuse("it cannot both rethrow and answer with a fallback", "Keep one of Rethrow and Fallback.");
        }

        if (!Rethrow && Fallback is null)
        {
            WarnOfMissingAnswer(context);
        }

        var skipsSelfCalls = context.Source.Level == MetadataLevel.Class;
        if (skipsSelfCalls)
        {
            context.TrackSelfCalls();
        }

        context.Use(new CatchErrorInterceptor(this, skipsSelfCalls, FallbackMethod.Find(this, context)));
    }

    private static void WarnOfMissingAnswer(MarkerContext context)
    {
        context.WarnIfResultIsUndeclared();
        if (context.Results.Find(context.ResultType) is { FromError: null })
        {
            context.Warn(
                "it reports an error and lets it go on, "
                    + $"since {Names.Short(context.ResultType)} is a result type whose default may read as success",
                "Declare the type with options.Results.Add and a fromError, or give the marker a Fallback, "
                    + "or set Rethrow.");
        }
    }
}
