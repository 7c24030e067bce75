namespace Interception.Benchmarks;

/// <summary>The <see cref="Calculator"/> again, for the woven mode.</summary>
[Woven]
public sealed class WovenCalculator : ICalculator
{
    public int Add(int a, int b) => a + b;

    public Task<int> AddAsync(int a, int b) => Task.FromResult(a + b);

    public async Task<int> YieldAsync(int a, int b)
    {
        await default(Pause);
        return a + b;
    }

    public T Echo<T>(T value) => value;

    public IAsyncEnumerable<int> CountAsync(int count) => AsyncEnumerable.Range(0, count);
}
