using Interception.Caching;

namespace Interception.Aspects.Tests.Caching;

/// <summary>Each call says what the method is to answer, so the answer shows whether it ran.</summary>
public class Prices
{
    [Cache(Seconds = 60, Tags = ["price:{id}", "prices"])]
    public Task<int> GetAsync(int id, [NotInKey] int ifRun) => Task.FromResult(ifRun);

    [Cache(Seconds = 60, Tags = ["price:{id}"])]
    public Task<int> RunAsync(int id, [NotInKey] Func<Task<int>> body, CancellationToken token = default) => body();

    [Cache(Seconds = 60)]
    public Task<int> UntaggedAsync(int id, [NotInKey] int ifRun) => Task.FromResult(ifRun);

    [Cache(Seconds = 60, Tags = ["price:{id}"])]
    public int Run(int id, [NotInKey] Func<int> body) => body();

    [Evict("price:{id}")]
    public Task ChangeAsync(int id, Func<Task>? body = null) => body?.Invoke() ?? Task.CompletedTask;

    [Evict("prices")]
    public void ChangeAll()
    {
    }
}
