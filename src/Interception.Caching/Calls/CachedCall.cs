using System.Runtime.ExceptionServices;

namespace Interception.Caching;

/// <summary>One call on its way through the cache: a hit, a wait for another caller's fill, or a fill of its own.</summary>
internal sealed class CachedCall<T>(Invocation<T> call, CachedMethod method, string key, CacheStore store)
{
    private readonly CancellationToken _token = call.CancellationToken;
    private string _stamp = "";

    public async ValueTask<T> RunAsync(string[] tags)
    {
        _stamp = await UnlessCancelled(store.Tags.StampAsync(tags, method.Lifetime)).ConfigureAwait(false);
        if (TryOpen(await ReadAsync(isDistributed: false).ConfigureAwait(false), out var value))
        {
            return value;
        }

        Fill fill;
        while (!store.Fills.TryLead(key, _stamp, out fill))
        {
            var outcome = await WaitForAsync(fill).ConfigureAwait(false);
            outcome.Error?.Throw();
            if (!outcome.IsAbandoned)
            {
                return TryOpen(outcome.Entry, out value) ? value : await call.ProceedAsync().ConfigureAwait(false);
            }

            _token.ThrowIfCancellationRequested();
        }

        try
        {
            fill.Enter();
            var result = await FillAsync(fill).ConfigureAwait(false);
            fill.End(new(IsAbandoned: _token.IsCancellationRequested));
            return result;
        }
        catch (Exception error)
        {
            fill.End(IsOwnToCaller(error) ? new(IsAbandoned: true) : new(Error: ExceptionDispatchInfo.Capture(error)));
            throw;
        }
    }

    private async ValueTask<FillOutcome> WaitForAsync(Fill fill)
    {
        try
        {
            return fill.EnclosesCaller ? new() : await fill.Outcome.WaitAsync(method.LongestWait, store.Clock, _token).ConfigureAwait(false);
        }
        catch (TimeoutException)
        {
            store.Log.NotCached(method.Name, $"another call with the same key took longer than {nameof(CacheAttribute.WaitSeconds)}");
            return new();
        }
    }

    private async ValueTask<T> FillAsync(Fill fill)
    {
        // Memory again, since another fill may have ended after the first look.
        foreach (var isDistributed in new[] { false, true })
        {
            if (await ReadAsync(isDistributed).ConfigureAwait(false) is { } found && TryOpen(found, out var value))
            {
                fill.Share(found);
                return value;
            }
        }

        // A method that was cancelled may have returned only a part.
        var result = await call.ProceedAsync().ConfigureAwait(false);
        if (!_token.IsCancellationRequested)
        {
            await StoreAsync(result, fill).ConfigureAwait(false);
        }

        return result;
    }

    private async ValueTask StoreAsync(T result, Fill fill)
    {
        try
        {
            var (entry, isSensitive) = method.Codec.Write(result, _stamp, store.Clock.GetUtcNow(), store.Entries.MaxBytes);
            fill.Share(entry);
            await store.Entries.WriteAsync(key, entry, method.Lifetime, staysInMemory: isSensitive).ConfigureAwait(false);
        }
        catch (UnfaithfulException error)
        {
            store.Log.NotCached(method.Name, $"its result cannot be stored whole: {error.Message}");
        }
        catch (Exception error)
        {
            store.Log.NotCached(method.Name, "storing its result failed", error);
        }
    }

    private async ValueTask<byte[]?> ReadAsync(bool isDistributed)
    {
        try
        {
            var reading = isDistributed ? store.Entries.ReadDistributedAsync(key, method.Lifetime) : store.Entries.ReadMemoryAsync(key);
            return await UnlessCancelled(reading).ConfigureAwait(false);
        }
        catch (Exception error) when (error is not OperationCanceledException || !_token.IsCancellationRequested)
        {
            store.Log.NotCached(method.Name, "reading its entry failed", error);
            return null;
        }
    }

    private bool TryOpen(byte[]? entry, out T value)
    {
        value = default!;
        try
        {
            if (entry is not null && method.Codec.TryRead(entry, _stamp, store.Clock.GetUtcNow(), out var stored))
            {
                value = (T)stored!;
                return true;
            }
        }
        catch (TypeLoadException)
        {
            // Another node stored a subclass that the method has not returned here yet. This is an ordinary miss.
        }
        catch (Exception error)
        {
            store.Log.NotCached(method.Name, "its entry could not be opened", error);
        }

        return false;
    }

    // A cancellation may also come from an ambient token, or in a driver's own exception. A time-out would be the same for everyone.
    private bool IsOwnToCaller(Exception error) =>
        _token.IsCancellationRequested || error is ObjectDisposedException or OperationCanceledException { InnerException: not TimeoutException };

    private ValueTask<TResult> UnlessCancelled<TResult>(ValueTask<TResult> pending) =>
        pending.IsCompleted || !_token.CanBeCanceled ? pending : new(pending.AsTask().WaitAsync(_token));
}
