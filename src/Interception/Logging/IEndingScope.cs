namespace Interception;

/// <summary>
/// The services of a scope that may have ended by the time that an error has to be reported, as when a marked
/// <c>Dispose</c> fails.
/// </summary>
internal interface IEndingScope
{
    /// <summary>
    /// Opens a new scope of the same container to report through, which the caller disposes. Null if this scope has not
    /// ended, or if the container has ended too.
    /// </summary>
    (IServiceProvider Services, IAsyncDisposable Scope)? OpenSubstitute();
}
