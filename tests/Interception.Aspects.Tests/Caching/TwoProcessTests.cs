using System.Diagnostics;
using System.Text.Json;
using Google.Protobuf.WellKnownTypes;
using Interception.Caching;
using Microsoft.Extensions.Caching.Hybrid;

namespace Interception.Aspects.Tests.Caching;

public sealed class TwoProcessTests() : OnContainer(ContainerKind.Microsoft)
{
    /// <summary>Tells a second process, through <see cref="StartupHook"/>, which entries in Redis to fill.</summary>
    internal const string InstanceVariable = "INTERCEPTION_TEST_FILL";

    [RedisFact]
    public async Task Serialized_results_members_and_arguments_of_one_process_are_hits_in_another_OnRedis()
    {
        var instance = $"{Guid.NewGuid():N}:";
        var tests = typeof(TwoProcessTests).Assembly.Location;
        var start = new ProcessStartInfo(Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet", [tests]) { RedirectStandardError = true };
        (start.Environment["DOTNET_STARTUP_HOOKS"], start.Environment[InstanceVariable]) = (tests, instance);
        using var filler = Process.Start(start)!;
        Assert.Equal("", await filler.StandardError.ReadToEndAsync());
        await filler.WaitForExitAsync();

        var (message, json, page) = await CallAllAsync(instance, "here");

        Assert.Equal(("there", "there", "there"), (message.Name, json.GetString(), page.Json.GetString()));
        Assert.Equal(1, page.Counts[new("tea")]);
    }

    internal async Task<(Api Message, JsonElement Json, Page Page)> CallAllAsync(string instance, string ifRun)
    {
        await using var app = Build(services => services
            .AddSingleton<Remote>()
            .AddSingleton<TimeProvider>(new StoppedTimers())
            .AddStackExchangeRedisCache(redis => (redis.Configuration, redis.InstanceName) = (RedisFactAttribute.Server, instance))
            .AddHybridCache()
            .AddSerializer(new JsonElementSerializer())
            .AddSerializer(new ProtobufSerializer<Api>())
            .AddSerializer(new TextSerializer<Sku>(sku => sku.Text, text => new(text))));
        var remote = app.Get<Remote>();
        var results = (remote.Message(JsonElement.Parse("[1]"), ifRun), remote.Json(new() { Name = "a" }, ifRun), remote.Page(new("tea"), ifRun));
        Assert.Empty(app.Logs);
        return results;
    }

    /// <summary>Keeps a hash code, which is another in each process.</summary>
    public sealed record Sku(string Text)
    {
        private readonly int _hash = Text.GetHashCode(StringComparison.Ordinal);

        public override int GetHashCode() => _hash;
    }

    public sealed record Page(JsonElement Json, Dictionary<Sku, int> Counts);

    [Cache(Tags = ["all"])]
    public class Remote
    {
        public Api Message(JsonElement query, [NotInKey] string ifRun) => new() { Name = ifRun };

        public JsonElement Json(Api query, [NotInKey] string ifRun) => JsonSerializer.SerializeToElement(ifRun);

        public Page Page(Sku sku, [NotInKey] string ifRun) => new(JsonSerializer.SerializeToElement(ifRun), new() { [sku] = 1 });
    }

    /// <summary>Tells the real time, and never gives up on Redis, which a process that has just started may be slow to reach.</summary>
    private sealed class StoppedTimers : TimeProvider
    {
        public override ITimer CreateTimer(TimerCallback callback, object? state, TimeSpan dueTime, TimeSpan period) =>
            base.CreateTimer(callback, state, Timeout.InfiniteTimeSpan, Timeout.InfiniteTimeSpan);
    }
}
