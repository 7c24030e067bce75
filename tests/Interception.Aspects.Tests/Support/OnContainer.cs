using Autofac.Extensions.DependencyInjection;
using Interception.DependencyInjection;
using Microsoft.Extensions.Logging;

namespace Interception.Aspects.Tests;

public enum ContainerKind
{
    Autofac,
    Microsoft,
}

/// <summary>The base of an abstract test class, which has one nested subclass for each container.</summary>
public abstract class OnContainer(ContainerKind kind)
{
    /// <summary>A container with interception, a <see cref="Journal"/> and a <see cref="LogRecorder"/>.</summary>
    protected TestApp Build(Action<IServiceCollection> register, Action<InterceptionOptions>? configure = null)
    {
        var logs = new LogRecorder();
        var services = new ServiceCollection().AddSingleton(new Journal()).AddSingleton(logs).AddSingleton<ILoggerFactory>(logs);
        register(services);
        if (kind == ContainerKind.Microsoft)
        {
            return new(services.BuildInterceptedProvider(configure, new() { ValidateScopes = true }));
        }

        var builder = new ContainerBuilder().RegisterInterception(configure);
        builder.Populate(services);
        return new(new AutofacServiceProvider(builder.Build()));
    }

    /// <summary>The problems that keep such a container from building.</summary>
    protected IReadOnlyList<InterceptionProblem> Problems(Action<IServiceCollection> register, Action<InterceptionOptions>? configure = null) =>
        Assert.Throws<InterceptionException>(() => Build(register, configure)).Problems;
}

public sealed class TestApp(IServiceProvider services) : IAsyncDisposable
{
    public IServiceProvider Services => services;

    public string[] Notes => Get<Journal>().Entries;

    public LogEntry[] Logs => Get<LogRecorder>().Entries;

    public T Get<T>() => services.GetRequiredService<T>();

    public ValueTask DisposeAsync() => ((IAsyncDisposable)services).DisposeAsync();
}
