namespace Interception;

/// <summary>The result of a call that has none: <c>void</c>, a plain task, or a stream.</summary>
public readonly struct NoResult
{
    internal static readonly object Boxed = default(NoResult);
}
