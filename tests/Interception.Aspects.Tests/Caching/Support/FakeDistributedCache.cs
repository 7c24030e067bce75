using System.Collections.Concurrent;
using Microsoft.Extensions.Caching.Distributed;

namespace Interception.Aspects.Tests.Caching;

/// <summary>A distributed cache that a test can look into, break or hold up. It answers the package asynchronously.</summary>
public sealed class FakeDistributedCache : IDistributedCache
{
    public ConcurrentDictionary<string, byte[]> Items { get; } = [];

    /// <summary>Is given "get", "set" or "remove" before each operation on one of the package's keys.</summary>
    public Func<string, Task> Before { get; set; } = _ => Task.CompletedTask;

    public Action<string>? Removed { get; set; }

    /// <summary>Runs once, inside the first operation and on its thread.</summary>
    public Action? Connecting { get; set; }

    public string[] EntryKeys => [.. Items.Keys.Where(key => key.Contains(":entry:", StringComparison.Ordinal))];

    public void Fail(params string[] operations) =>
        Before = operation => operations.Contains(operation) ? throw new IOException("down") : Task.CompletedTask;

    public async Task<byte[]?> GetAsync(string key, CancellationToken token = default)
    {
        await EnterAsync("get", key);
        return Items.GetValueOrDefault(key);
    }

    public async Task SetAsync(string key, byte[] value, DistributedCacheEntryOptions options, CancellationToken token = default)
    {
        await EnterAsync("set", key);
        Items[key] = [.. value];
    }

    public async Task RemoveAsync(string key, CancellationToken token = default)
    {
        await EnterAsync("remove", key);
        Items.TryRemove(key, out _);
        Removed?.Invoke(key);
    }

    public Task RefreshAsync(string key, CancellationToken token = default) => throw new NotSupportedException();

    public byte[]? Get(string key) => throw new NotSupportedException();

    public void Set(string key, byte[] value, DistributedCacheEntryOptions options) => throw new NotSupportedException();

    public void Refresh(string key) => throw new NotSupportedException();

    public void Remove(string key) => throw new NotSupportedException();

    private async Task EnterAsync(string operation, string key)
    {
        (var connect, Connecting) = (Connecting, null);
        connect?.Invoke();
        if (key.StartsWith("interception:", StringComparison.Ordinal))
        {
            await Task.Yield();
            await Before(operation);
        }
    }
}
