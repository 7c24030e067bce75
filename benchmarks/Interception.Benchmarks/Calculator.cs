namespace Interception.Benchmarks;

public interface ICalculator
{
    int Add(int a, int b);

    Task<int> AddAsync(int a, int b);

    Task<int> YieldAsync(int a, int b);

    T Echo<T>(T value);

    IAsyncEnumerable<int> CountAsync(int count);
}

/// <summary>The class that every contender intercepts.</summary>
public class Calculator : ICalculator
{
    public virtual int Add(int a, int b) => a + b;

    public virtual Task<int> AddAsync(int a, int b) => Task.FromResult(a + b);

    public virtual async Task<int> YieldAsync(int a, int b)
    {
        await default(Pause);
        return a + b;
    }

    public virtual T Echo<T>(T value) => value;

    public virtual IAsyncEnumerable<int> CountAsync(int count) => AsyncEnumerable.Range(0, count);
}
