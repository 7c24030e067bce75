namespace Interception;

/// <summary>One reason why a marker, or something else in the container's set-up, cannot work.</summary>
public sealed class InterceptionProblem
{
    internal InterceptionProblem(string id, string member, string cause, string fix)
    {
        Id = id;
        Member = member;
        Cause = cause;
        Fix = fix;
    }

    /// <summary>The stable id, such as <c>INT002</c>.</summary>
    public string Id { get; }

    /// <summary>The class or member that the problem is about.</summary>
    public string Member { get; }

    /// <summary>What is wrong.</summary>
    public string Cause { get; }

    /// <summary>How to put it right.</summary>
    public string Fix { get; }

    /// <summary>Whether the problem throws even under <see cref="ProblemAction.Warn"/>.</summary>
    internal bool IsFatal { get; init; }

    /// <summary>Whether the problem is only logged, even under <see cref="ProblemAction.Throw"/>.</summary>
    internal bool IsWarning { get; init; }

    /// <summary>The id and the member, then the cause and the fix on a line each.</summary>
    public override string ToString() => $"{Id}  {Member}{Environment.NewLine}  {Cause}{Environment.NewLine}  {Fix}";

    internal InterceptionProblem AsWarning() => new(Id, Member, Cause, Fix) { IsWarning = true };
}
