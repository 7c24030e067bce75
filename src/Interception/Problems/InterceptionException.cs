namespace Interception;

/// <summary>Lists everything that keeps the container's markers from running.</summary>
public sealed class InterceptionException : Exception
{
    internal InterceptionException(IReadOnlyList<InterceptionProblem> problems)
        : base(Describe(problems)) => Problems = problems;

    /// <summary>The problems, in the order of the registrations.</summary>
    public IReadOnlyList<InterceptionProblem> Problems { get; }

    private static string Describe(IReadOnlyList<InterceptionProblem> problems)
    {
        var gap = Environment.NewLine + Environment.NewLine;
        var count = problems.Count == 1 ? "1 problem" : $"{problems.Count} problems";
        return $"Interception found {count}.{gap}{string.Join(gap, problems)}{Environment.NewLine}";
    }
}
