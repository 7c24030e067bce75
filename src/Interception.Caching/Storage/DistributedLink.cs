namespace Interception.Caching;

/// <summary>Keeps a distributed cache that fails, or does not answer, from failing or holding up the calls.</summary>
internal sealed class DistributedLink(TimeProvider clock, CacheLog log)
{
    /// <summary>How long a cache that did not answer is left alone.</summary>
    public static readonly TimeSpan Rest = TimeSpan.FromSeconds(5);

    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(2);

    private readonly Lock _gate = new();
    private volatile Failure? _lastFailure;

    /// <summary>Whether the cache has been disposed with its container.</summary>
    public bool IsClosed => _lastFailure?.Error is ObjectDisposedException;

    /// <summary>Never throws. An operation that is given up may still take effect later.</summary>
    public async Task<bool> TryAsync(Func<Task> operation)
    {
        if (Recent(_lastFailure)?.Error is TimeoutException)
        {
            return false;
        }

        try
        {
            using var patience = new CancellationTokenSource(Patience, clock);

            // On the pool, since a client may block while it connects, or come back to the context of a caller who is blocked.
            var running = Task.Run(operation);
            await running.WaitAsync(patience.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            if (!running.IsCompleted)
            {
                throw new TimeoutException($"The distributed cache did not answer in {Patience.TotalSeconds} seconds.");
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
        bool isNews;
        lock (_gate)
        {
            isNews = Recent(_lastFailure) is null;
            if (isNews || error is TimeoutException or ObjectDisposedException)
            {
                _lastFailure = new(error, clock.GetTimestamp());
            }
        }

        if (isNews)
        {
            log.DistributedCacheFailed(error);
        }
    }

    private Failure? Recent(Failure? failure) => failure is not null && clock.GetElapsedTime(failure.Timestamp) < Rest ? failure : null;

    private sealed record Failure(Exception Error, long Timestamp);
}
