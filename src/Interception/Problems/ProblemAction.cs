namespace Interception;

/// <summary>What the container does about a marker that cannot run.</summary>
public enum ProblemAction
{
    /// <summary>Throw one <see cref="InterceptionException"/> that lists all problems.</summary>
    Throw,

    /// <summary>Log each problem and go on without the marker. A guard that cannot run still throws.</summary>
    Warn,
}
