using System.Runtime.ExceptionServices;

namespace Interception.Caching;

/// <summary>
/// One call on its way through the cache. It is a hit, or waits for another caller's fill, or does a fill of its own. A
/// fill runs the method after a miss and stores the result.
/// </summary>
/// <remarks>
/// The awaits on the way to the method keep the caller's context, so that it runs where it would without the cache.
/// </remarks>
internal sealed class CachedCall<T>(Invocation<T> call, CachedMethod method, CallAddress address, CacheStore store)
{
    private readonly CancellationToken _token = call.CancellationToken;
    private string _stamp = "";

    public async ValueTask<T> RunAsync()
    {
        _stamp = await UnlessCancelled(store.Tags.StampAsync(address.Tags, method.Lifetime));
        if (TryDecode(await ReadAsync(address.Key, isDistributed: false), out var value))
        {
            return value;
        }

        Fill fill;
        while (!store.Fills.TryLead(address.Key, _stamp, out fill))
        {
            var outcome = await WaitForAsync(fill);
            outcome.Error?.Throw();
            if (!outcome.IsAbandoned)
            {
                return TryDecode(outcome.Entry, out value) ? value : await call.ProceedAsync().ConfigureAwait(false);
            }

            _token.ThrowIfCancellationRequested();
        }

        var observer = new FillObserver(method, address.Tags, store.Log);
        try
        {
            fill.Enter();
            var result = await FillAsync(fill, observer).ConfigureAwait(false);
            fill.End(new(IsAbandoned: _token.IsCancellationRequested));
            return result;
        }
        catch (Exception error)
        {
            var shared = observer.HasAskedGuard ? null : ExceptionDispatchInfo.Capture(error);
            fill.End(IsOwnToCaller(error) ? new(IsAbandoned: true) : new(Error: shared));
            throw;
        }
    }

    private async ValueTask<FillOutcome> WaitForAsync(Fill fill)
    {
        try
        {
            return fill.EnclosesCaller
                ? new()
                : await fill.Outcome.WaitAsync(method.LongestWait, store.Clock, _token).ConfigureAwait(false);
        }
        catch (TimeoutException)
        {
            store.Log.NotCached(
                method.Name, $"another call with the same key took longer than {nameof(CacheAttribute.WaitSeconds)}");
            return new();
        }
    }

    private async ValueTask<T> FillAsync(Fill fill, FillObserver observer)
    {
        // Memory is read again, since another fill may have ended after the first look.
        string[] keys = address.KeyWithoutSerializers is { } other ? [address.Key, other] : [address.Key];
        foreach (var isDistributed in new[] { false, true })
        {
            foreach (var key in keys)
            {
                if (await ReadAsync(key, isDistributed) is { } found && TryDecode(found, out var value))
                {
                    fill.Share(found);
                    return value;
                }
            }
        }

        method.Cultures?.NoteFill(address.Key);
        T result;
        using (CallObserver.Begin(observer.Observe))
        {
            result = await call.ProceedAsync().ConfigureAwait(false);
        }

        // A method that was cancelled may have returned only a part.
        var isCacheable = !_token.IsCancellationRequested
            && !observer.DependsOnCaller
            && call.OutcomeOf(result) == CallOutcome.Succeeded;
        if (isCacheable)
        {
            await StoreAsync(result, fill).ConfigureAwait(false);
        }

        return result;
    }

    private async ValueTask StoreAsync(T result, Fill fill)
    {
        try
        {
            // Callers who wait get a copy even of a result that is too large to store.
            var maxBytes = store.Entries.MaxBytes;
            var limit = fill.HasWaiters ? Array.MaxLength : maxBytes;
            var (entry, isSensitive) = method.Codec.Write(result, _stamp, store.Clock.GetUtcNow(), limit);
            fill.Share(entry);
            if (entry.Length > maxBytes)
            {
                throw new NotCopyableException(ValueWriter.TooLarge);
            }

            await store.Entries.WriteAsync(address.Key, entry, method.Lifetime, staysInMemory: isSensitive)
                .ConfigureAwait(false);
            if (address.Tags is not [] && !store.Log.HasLoggedHiddenLevel
                && await store.Entries.IsInHiddenLevelAsync(address.Key).ConfigureAwait(false))
            {
                store.Log.EvictionsStayOnNode(method.Name);
            }
        }
        catch (NotCopyableException error)
        {
            store.Log.NotCached(method.Name, $"its result cannot be stored whole: {error.Message}");
        }
        catch (Exception error)
        {
            store.Log.NotCached(method.Name, "storing its result failed", error);
        }
    }

    private async ValueTask<byte[]?> ReadAsync(string key, bool isDistributed)
    {
        try
        {
            var reading = isDistributed
                ? store.Entries.ReadDistributedAsync(key, method.Lifetime)
                : store.Entries.ReadMemoryAsync(key);
            return await UnlessCancelled(reading).ConfigureAwait(false);
        }
        catch (Exception error) when (error is not OperationCanceledException || !_token.IsCancellationRequested)
        {
            store.Log.NotCached(method.Name, "reading its entry failed", error);
            return null;
        }
    }

    private bool TryDecode(byte[]? entry, out T value)
    {
        value = default!;
        try
        {
            if (entry is not null && method.Codec.TryRead(entry, _stamp, store.Clock.GetUtcNow(), out var stored))
            {
                value = (T)stored!;
                method.Cultures?.NoteHit(address.Key);
                return true;
            }
        }
        catch (TypeLoadException)
        {
            // Another node stored a subclass that the method has not returned here yet, or used a serializer that is
            // not here. This is an ordinary miss.
        }
        catch (Exception error)
        {
            store.Log.NotCached(method.Name, "its entry could not be opened", error);
        }

        return false;
    }

    // Whether the error concerns only the caller who is filling, so that those who wait must not get it. Its
    // cancellation may also come from an ambient token, or as a driver's own exception. A time-out would be the same
    // for everyone.
    private bool IsOwnToCaller(Exception error) =>
        _token.IsCancellationRequested
        || error is ObjectDisposedException or OperationCanceledException { InnerException: not TimeoutException };

    private ValueTask<TResult> UnlessCancelled<TResult>(ValueTask<TResult> pending) =>
        pending.IsCompleted || !_token.CanBeCanceled ? pending : new(pending.AsTask().WaitAsync(_token));
}
