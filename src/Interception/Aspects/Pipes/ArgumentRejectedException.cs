using System.Reflection;

namespace Interception;

/// <summary>A pipe or a validating marker did not accept a call's arguments.</summary>
public sealed class ArgumentRejectedException : ArgumentException
{
    internal const string NoReason = "The value is not valid.";

    /// <summary>Rejects one argument.</summary>
    /// <param name="name">What the caller knows the argument as.</param>
    /// <param name="reason">What is wrong. On a route the client reads it.</param>
    public ArgumentRejectedException(string name, string reason)
        : this(name, OneError(name, reason))
    {
    }

    /// <summary>Rejects a call for several reasons at once.</summary>
    /// <param name="errors">
    /// What <see cref="Errors"/> is to hold. It is copied, and on a route the client reads it.
    /// </param>
    /// <exception cref="ArgumentException">It is empty.</exception>
    public ArgumentRejectedException(IReadOnlyDictionary<string, IReadOnlyList<string>> errors)
        : this(
            FirstParameterIn(errors),
            [.. from error in errors from reason in error.Value.DefaultIfEmpty(NoReason) select (error.Key, reason)])
    {
    }

    internal ArgumentRejectedException(
        string firstParameter, IReadOnlyList<(string Path, string Reason)> errors, Exception? cause = null)
        : base(Describe(errors), firstParameter, cause) =>
        Errors = errors
            .GroupBy(error => error.Path, error => error.Reason)
            .ToDictionary(group => group.Key, IReadOnlyList<string> (group) => [.. group])
            .AsReadOnly();

    /// <summary>
    /// The reasons for each failing argument, by its name or by a path such as <c>order.Lines[0].Count</c>.
    /// </summary>
    public IReadOnlyDictionary<string, IReadOnlyList<string>> Errors { get; }

    internal static string NameOf(ParameterInfo parameter) => parameter.Name ?? $"#{parameter.Position}";

    private static string FirstParameterIn(IReadOnlyDictionary<string, IReadOnlyList<string>> errors)
    {
        ArgumentNullException.ThrowIfNull(errors);
        return errors.Keys.FirstOrDefault()?.Split('.', '[')[0]
            ?? throw new ArgumentException(
                "A rejection needs at least one error. With none, let the call go ahead.", nameof(errors));
    }

    private static (string Path, string Reason)[] OneError(string name, string reason)
    {
        ArgumentNullException.ThrowIfNull(name);
        ArgumentNullException.ThrowIfNull(reason);
        return [(name, reason)];
    }

    private static string Describe(IEnumerable<(string Path, string Reason)> errors) =>
        string.Join(Environment.NewLine, errors.Select(error => $"{error.Path}: {error.Reason}"));
}
