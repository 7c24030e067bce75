namespace Interception.Aspects.Tests.Caching;

/// <summary>A test on the Redis server that the environment names. Its name has <c>OnRedis</c> in it, which CI looks for.</summary>
public sealed class RedisFactAttribute : FactAttribute
{
    private const string Variable = "INTERCEPTION_TEST_REDIS";

    public RedisFactAttribute()
    {
        if (string.IsNullOrWhiteSpace(Server))
        {
            Skip = $"{Variable} names no server. Run the tests through .ci/with-redis.";
        }
    }

    public static string? Server { get; } = Environment.GetEnvironmentVariable(Variable);
}
