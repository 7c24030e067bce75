namespace Interception;

/// <summary>How a method delivers its result.</summary>
public enum MethodShape
{
    /// <summary>It returns a plain value, or nothing.</summary>
    Synchronous,

    /// <summary>It returns a <c>Task</c> or a <c>ValueTask</c>, with or without a result.</summary>
    Asynchronous,

    /// <summary>
    /// It returns an <see cref="IAsyncEnumerable{T}"/>, or is an async iterator method. The call is the whole
    /// enumeration.
    /// </summary>
    AsyncStream,

    /// <summary>It is an iterator method, one with <c>yield</c>. The call is the whole enumeration.</summary>
    Iterator,
}
