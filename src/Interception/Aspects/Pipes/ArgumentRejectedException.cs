using System.Reflection;

namespace Interception;

/// <summary>A pipe or <c>[Validate]</c> did not accept a call's arguments.</summary>
public sealed class ArgumentRejectedException : ArgumentException
{
    internal const string NoReason = "The value is not valid.";

    /// <summary>Rejects one argument.</summary>
    /// <param name="name">What the caller knows the argument as.</param>
    /// <param name="reason">What is wrong. On a route the client reads it.</param>
    public ArgumentRejectedException(string name, string reason)
        : this(name, [(name ?? throw new ArgumentNullException(nameof(name)), reason ?? throw new ArgumentNullException(nameof(reason)))])
    {
    }

    internal ArgumentRejectedException(string firstParameter, IReadOnlyList<(string Path, string Reason)> errors, Exception? cause = null)
        : base(string.Join(Environment.NewLine, errors.Select(error => $"{error.Path}: {error.Reason}")), firstParameter, cause) =>
        Errors = errors
            .GroupBy(error => error.Path, error => error.Reason)
            .ToDictionary(group => group.Key, IReadOnlyList<string> (group) => [.. group])
            .AsReadOnly();

    /// <summary>The reasons for each failing argument, by its name or by a path such as <c>order.Lines[0].Count</c>.</summary>
    public IReadOnlyDictionary<string, IReadOnlyList<string>> Errors { get; }

    internal static string NameOf(ParameterInfo parameter) => parameter.Name ?? $"#{parameter.Position}";
}
