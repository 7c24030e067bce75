using Microsoft.Extensions.Caching.Distributed;
using Microsoft.Extensions.Time.Testing;

namespace Interception.Aspects.Tests.Caching;

/// <summary>Its hosts share one clock, which stands still unless the test moves it.</summary>
public abstract class WithCache(ContainerKind kind) : OnContainer(kind)
{
    protected FakeTimeProvider Clock { get; } = new();

    protected static string[] Warnings(TestApp app) =>
        [.. app.Logs.Where(entry => entry.Category == "Interception.Caching").Select(entry => entry.Message)];

    protected TestApp Host<TService>(IDistributedCache? distributed = null, Action<IServiceCollection>? more = null)
        where TService : class => Host(services =>
        {
            services.AddSingleton<TService>();
            if (distributed is not null)
            {
                services.AddSingleton(distributed);
            }

            more?.Invoke(services);
        });

    protected TestApp Host(Action<IServiceCollection> register) => Build(services =>
    {
        services.AddSingleton<TimeProvider>(Clock).AddHybridCache();
        register(services);
    });
}
