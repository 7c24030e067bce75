namespace Interception.Benchmarks;

/// <summary>The work that every contender does: a try/finally that counts, as a consumer would write it.</summary>
[AttributeUsage(AttributeTargets.Class, AllowMultiple = true)]
public sealed class CountAttribute : AspectAttribute
{
    public static int Calls { get; set; }

    public override async ValueTask<T> InterceptAsync<T>(Invocation<T> call)
    {
        try
        {
            return await call.ProceedAsync();
        }
        finally
        {
            Calls++;
        }
    }
}

/// <summary>The same, with the optional synchronous path written out.</summary>
[AttributeUsage(AttributeTargets.Class, AllowMultiple = true)]
public sealed class CountBothWaysAttribute : AspectAttribute
{
    private readonly CountAttribute _asynchronous = new();

    public override ValueTask<T> InterceptAsync<T>(Invocation<T> call) => _asynchronous.InterceptAsync(call);

    public override T Intercept<T>(Invocation<T> call)
    {
        try
        {
            return call.Proceed();
        }
        finally
        {
            CountAttribute.Calls++;
        }
    }
}

/// <summary>The same, built by the container.</summary>
public sealed class CountInterceptor : IMethodInterceptor
{
    public async ValueTask<T> InterceptAsync<T>(Invocation<T> call)
    {
        try
        {
            return await call.ProceedAsync();
        }
        finally
        {
            CountAttribute.Calls++;
        }
    }
}
