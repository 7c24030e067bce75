namespace Interception;

/// <summary>How a call that has returned a value ended. Ask <see cref="Invocation{T}.OutcomeOf"/>.</summary>
public enum CallOutcome
{
    /// <summary>The value is no failure, and stands in for none.</summary>
    Succeeded,

    /// <summary>
    /// The value is a failure of a type that <see cref="InterceptionOptions.Results"/> declares, whoever made it.
    /// </summary>
    Failed,

    /// <summary>
    /// The value is no failure, but an inner marker has given it in place of an exception, or has called
    /// <see cref="Invocation{T}.MarkAsFallback"/>.
    /// </summary>
    Recovered,
}
