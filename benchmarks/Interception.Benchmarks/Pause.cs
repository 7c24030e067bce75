using System.Runtime.CompilerServices;

namespace Interception.Benchmarks;

/// <summary>Suspends a method until its caller resumes it. With the thread pool in its place, identical runs differ by a factor of two.</summary>
internal readonly struct Pause : ICriticalNotifyCompletion
{
    private static Action? _continuation;

    public bool IsCompleted => false;

    public static void Resume() => _continuation!();

    public Pause GetAwaiter() => this;

    public void GetResult()
    {
    }

    public void OnCompleted(Action continuation) => _continuation = continuation;

    public void UnsafeOnCompleted(Action continuation) => _continuation = continuation;
}
