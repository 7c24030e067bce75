namespace Interception.Caching;

/// <summary>Keeps a distributed cache that fails, or does not answer, from failing or holding up the calls.</summary>
internal sealed class DistributedLink(TimeProvider clock, CacheLog log)
{
    /// <summary>How long a cache that did not answer is left alone.</summary>
    public static readonly TimeSpan PauseAfterFailure = TimeSpan.FromSeconds(5);

    private static readonly TimeSpan Timeout = TimeSpan.FromSeconds(2);

    private readonly Lock _gate = new();
    private volatile Failure? _lastFailure;

    /// <summary>Whether the cache has been disposed with its container.</summary>
    public bool IsClosed => _lastFailure?.Error is ObjectDisposedException;

    /// <summary>
    /// Runs an operation on the distributed cache, and says whether it succeeded in time. It never throws. An operation
    /// that timed out may still take effect later.
    /// </summary>
    public async Task<bool> TryAsync(Func<Task> operation)
    {
        if (Recent(_lastFailure)?.Error is TimeoutException)
        {
            return false;
        }

        try
        {
            using var timeout = new CancellationTokenSource(Timeout, clock);

            // On the pool, since a client may block while it connects, or come back to the context of a caller who is
            // blocked.
            var running = Task.Run(operation);
            await running.WaitAsync(timeout.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            if (!running.IsCompleted)
            {
                throw new TimeoutException($"The distributed cache did not answer in {Timeout.TotalSeconds} seconds.");
            }

            await running.ConfigureAwait(false);
            return true;
        }
        catch (Exception error)
        {
            Note(error);
            return false;
        }
    }

    private void Note(Exception error)
    {
        bool isFirstFailure;
        lock (_gate)
        {
            isFirstFailure = Recent(_lastFailure) is null;
            if (isFirstFailure || error is TimeoutException or ObjectDisposedException)
            {
                _lastFailure = new(error, clock.GetTimestamp());
            }
        }

        if (isFirstFailure)
        {
            log.DistributedCacheFailed(error);
        }
    }

    private Failure? Recent(Failure? failure) =>
        failure is not null && clock.GetElapsedTime(failure.Timestamp) < PauseAfterFailure ? failure : null;

    private sealed record Failure(Exception Error, long Timestamp);
}
