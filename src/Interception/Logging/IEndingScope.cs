namespace Interception;

/// <summary>A scope's services that can still be reported through while the scope is disposed, and after.</summary>
internal interface IEndingScope
{
    /// <summary>If the scope has ended, a new one of the same container, unless that has ended too. The caller disposes it.</summary>
    (IServiceProvider Services, IAsyncDisposable Scope)? OpenSubstitute();
}
