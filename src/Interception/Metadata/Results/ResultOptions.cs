using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;

namespace Interception;

/// <summary>
/// Declares which return values are failures. A declared failure is rolled back, is not cached, and shows as a failure
/// in logs and traces. Any other value counts as a success.
/// </summary>
[SuppressMessage(
    "ApiDesign",
    "RS0026",
    Justification = "The two forms of Add differ in their delegates, and a priority settles the calls that pass none.")]
public sealed class ResultOptions
{
    private readonly List<ResultType> _declared = [];
    private bool _usesConventions;

    internal ResultOptions()
    {
    }

    /// <summary>
    /// Declares each type that is named like a result, such as <c>Result&lt;T&gt;</c> or <c>ErrorOr&lt;T&gt;</c>, and
    /// has a public <c>bool</c> named <c>IsSuccess</c>, <c>Succeeded</c>, <c>IsFailure</c>, <c>IsFailed</c> or
    /// <c>IsError</c>.
    /// </summary>
    /// <exception cref="InterceptionException">
    /// The app is trimmed or native, and so may have lost those members.
    /// </exception>
    public ResultOptions UseConventions()
    {
        if (Platform.IsTrimmed)
        {
            throw new InterceptionException([new(
                ProblemIds.Trimmed,
                "options.Results.UseConventions()",
                "The conventions find a result's flag by reflection, "
                + "and an app with PublishAot or PublishTrimmed may have lost it.",
                "Declare each result type, as in options.Results.Add<IErrorOr>(result => result.IsError).")]);
        }

        _usesConventions = true;
        return this;
    }

    /// <summary>
    /// Declares a type, with its subclasses or implementations. It wins over the conventions, over the declaration of a
    /// base type, and over an earlier one of the same type.
    /// </summary>
    /// <param name="isFailure">Whether a result is a failure. With <c>_ => false</c>, the type never fails.</param>
    /// <param name="isTransient">
    /// Whether another attempt may get past a failure. Without it, <c>[Retry]</c> repeats no result.
    /// </param>
    /// <param name="fromError">
    /// Makes the failure that <c>[CatchError]</c> answers with: a value of the method's result type, or one that
    /// converts to it implicitly. If it is no failure, the exception goes on.
    /// </param>
    /// <param name="fromRejection">
    /// Makes the failure that the caller gets when the method's own guard, pipe or validator says no.
    /// </param>
    [OverloadResolutionPriority(1)]
    public ResultOptions Add<TResult>(
        Func<TResult, bool> isFailure,
        Func<TResult, bool>? isTransient = null,
        Func<Exception, object?>? fromError = null,
        Func<Exception, object?>? fromRejection = null) =>
        Add(isFailure, isTransient, IgnoringType(fromError), IgnoringType(fromRejection));

    /// <summary>
    /// Declares a type whose <paramref name="fromError"/> and <paramref name="fromRejection"/> also get the method's
    /// result type.
    /// </summary>
    /// <inheritdoc
    /// cref="Add{T}(Func{T, bool}, Func{T, bool}, Func{Exception, object}, Func{Exception, object})"/>
    public ResultOptions Add<TResult>(
        Func<TResult, bool> isFailure,
        Func<TResult, bool>? isTransient = null,
        Func<Exception, Type, object?>? fromError = null,
        Func<Exception, Type, object?>? fromRejection = null)
    {
        ArgumentNullException.ThrowIfNull(isFailure);
        var type = Nullable.GetUnderlyingType(typeof(TResult)) ?? typeof(TResult);
        _declared.Add(new(type, result => isFailure((TResult)result))
        {
            IsTransient = isTransient is null ? null : result => isTransient((TResult)result),
            FromError = fromError,
            FromRejection = fromRejection,
        });
        return this;
    }

    /// <summary>The declarations as they are now, for a container's plans.</summary>
    internal DeclaredResults Freeze() => new([.. _declared], _usesConventions);

    internal void CopyTo(ResultOptions other)
    {
        other._declared.AddRange(_declared);
        other._usesConventions |= _usesConventions;
    }

    private static Func<Exception, Type, object?>? IgnoringType(Func<Exception, object?>? answer) =>
        answer is null ? null : (error, _) => answer(error);
}
