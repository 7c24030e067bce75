namespace Interception;

/// <summary>
/// The order of the built-in markers, outermost first. A marker of your own is at 0 unless it says otherwise.
/// </summary>
public static class MarkerOrder
{
    /// <summary>Guards, before everything else.</summary>
    public const int Guard = -4000;

    /// <summary>The order of <c>[CatchError]</c>.</summary>
    public const int CatchError = -3000;

    /// <summary>The order of <c>[Trace]</c>.</summary>
    public const int Trace = -2000;

    /// <summary>The order of <c>[Log]</c>.</summary>
    public const int Log = -1000;

    /// <summary>The order of <c>[Cache]</c> and <c>[Evict]</c>.</summary>
    public const int Cache = -800;

    /// <summary>The order of <c>[Resilience]</c>.</summary>
    public const int Resilience = -600;

    /// <summary>The order of <c>[Retry]</c>.</summary>
    public const int Retry = -500;

    /// <summary>The order of <c>[Timeout]</c>.</summary>
    public const int Timeout = -400;

    /// <summary>The order of <c>[Transactional]</c>.</summary>
    public const int Transactional = -200;

    /// <summary>Pipes, innermost.</summary>
    public const int Pipe = 1_000_000;
}
