using Microsoft.Extensions.Hosting;

namespace Interception.Autofac;

/// <summary>
/// Runs the lifecycle hooks under the Generic Host: before any hosted service starts, the server included, and after
/// all have stopped.
/// </summary>
internal sealed class HostedHooks(HookRunner runner) : IHostedLifecycleService
{
    public Task StartingAsync(CancellationToken cancellationToken) => runner.StartAsync(cancellationToken);

    public Task StartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StartedAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StoppingAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StoppedAsync(CancellationToken cancellationToken) => runner.StopAsync(cancellationToken);
}
