namespace Interception.Benchmarks;

/// <summary>The markers' work, written by hand. It awaits and enumerates where the method does.</summary>
public sealed class Decorator(ICalculator inner) : ICalculator
{
    public int Add(int a, int b)
    {
        try
        {
            return inner.Add(a, b);
        }
        finally
        {
            CountAttribute.Calls++;
        }
    }

    public async Task<int> AddAsync(int a, int b)
    {
        try
        {
            return await inner.AddAsync(a, b);
        }
        finally
        {
            CountAttribute.Calls++;
        }
    }

    public async Task<int> YieldAsync(int a, int b)
    {
        try
        {
            return await inner.YieldAsync(a, b);
        }
        finally
        {
            CountAttribute.Calls++;
        }
    }

    public T Echo<T>(T value)
    {
        try
        {
            return inner.Echo(value);
        }
        finally
        {
            CountAttribute.Calls++;
        }
    }

    public async IAsyncEnumerable<int> CountAsync(int count)
    {
        try
        {
            await foreach (var item in inner.CountAsync(count))
            {
                yield return item;
            }
        }
        finally
        {
            CountAttribute.Calls++;
        }
    }
}
