using Autofac;
using Autofac.Core;
using Microsoft.Extensions.Logging;

namespace Interception.Autofac;

/// <summary>Runs one container's lifecycle hooks, one at a time and each once.</summary>
internal sealed partial class HookRunner(ILifetimeScope container)
{
    private readonly Lock _gate = new();
    private readonly List<Participant> _participants = [];
    private Lazy<Task>? _start;
    private Lazy<Task>? _stop;

    public Task StartAsync(CancellationToken token)
    {
        lock (_gate)
        {
            if (_stop is not null)
            {
                return Task.FromException(new InvalidOperationException(
                    "The container has been stopped, and its hooks run once. Build a new container."));
            }

            _start ??= new(() => RunStartAsync(token));
        }

        return _start.Value;
    }

    public Task StopAsync(CancellationToken token)
    {
        lock (_gate)
        {
            if (_start is not { } start)
            {
                return Task.CompletedTask;
            }

            _stop ??= new(() => RunStopAsync(start.Value, token));
        }

        return _stop.Value;
    }

    [LoggerMessage(100, LogLevel.Error, "The shutdown hook of {Class} failed")]
    private static partial void ShutdownHookFailed(ILogger logger, Exception error, string Class);

    private static async Task RunStepAsync(Type type, string step, Func<Task> run, CancellationToken token)
    {
        try
        {
            token.ThrowIfCancellationRequested();
            await run().ConfigureAwait(false);
        }
        catch (Exception error) when (error is not OperationCanceledException || !token.IsCancellationRequested)
        {
            var reason = error.GetBaseException().Message;
            throw new InvalidOperationException(
                $"Start-up stopped, because {Names.Full(type)} failed in {step}: {reason}", error);
        }
    }

    private async Task RunStartAsync(CancellationToken token)
    {
        try
        {
            await InitializeAsync(token).ConfigureAwait(false);
            foreach (var participant in _participants)
            {
                if (participant.Instance is IOnApplicationBootstrap hook)
                {
                    const string Step = nameof(hook.OnApplicationBootstrapAsync);
                    await RunStepAsync(participant.Type, Step, () => hook.OnApplicationBootstrapAsync(token), token)
                        .ConfigureAwait(false);
                    participant.HasStarted = true;
                }
            }
        }
        catch
        {
            // The caller's token may be the very reason, and the clean-up has to run all the same.
            await ShutDownAsync(CancellationToken.None).ConfigureAwait(false);
            throw;
        }
    }

    private async Task InitializeAsync(CancellationToken token)
    {
        var scan = RegistryScan.Of(container.ComponentRegistry);
        var services = container.Resolve<IServiceProvider>();
        var modules = ModuleSet.Of(scan)?.Own ?? [];
        foreach (var feature in modules.Select(module => module.Instance).OfType<IFeatureModule>())
        {
            feature.Attach(services);
        }

        var seen = new HashSet<object>(ReferenceEqualityComparer.Instance);
        foreach (var (singleton, module) in StartOrder.Of(scan))
        {
            var instance = singleton is null
                ? module?.Instance!
                : await ConstructAsync(singleton, token).ConfigureAwait(false);

            // One object may stand behind several registrations.
            if (!seen.Add(Proxy.Reveal(instance)))
            {
                continue;
            }

            var participant = new Participant(instance);
            _participants.Add(participant);
            if (instance is IOnModuleInit hook)
            {
                const string Step = nameof(hook.OnModuleInitAsync);
                await RunStepAsync(participant.Type, Step, () => hook.OnModuleInitAsync(token), token)
                    .ConfigureAwait(false);
            }

            participant.HasStarted = instance is IOnModuleInit or not IOnApplicationBootstrap;
        }
    }

    private async Task<object> ConstructAsync(IComponentRegistration singleton, CancellationToken token)
    {
        object instance = null!;
        await RunStepAsync(Hooks.DeclaredType(singleton), "its construction", Construct, token).ConfigureAwait(false);
        return instance;

        Task Construct()
        {
            instance = AutofacRegistration.Resolve(singleton, container);
            return Task.CompletedTask;
        }
    }

    private async Task RunStopAsync(Task start, CancellationToken token)
    {
        await start.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await ShutDownAsync(token).ConfigureAwait(false);
    }

    private async Task ShutDownAsync(CancellationToken token)
    {
        var started = _participants.Where(participant => participant.HasStarted).Reverse().ToList();
        _participants.Clear();
        foreach (var participant in started)
        {
            try
            {
                if (participant.Instance is IOnApplicationShutdown hook)
                {
                    await (hook.OnApplicationShutdownAsync(token) ?? Task.CompletedTask).ConfigureAwait(false);
                }
            }
            catch (Exception error)
            {
                var logger = SafeLogger.From(new AutofacScope(container), Names.Category(participant.Type));
                ShutdownHookFailed(logger.Insisting(LogLevel.Error), error, Names.OfClass(participant.Type));
            }
        }
    }

    /// <summary>A module or a singleton that has lifecycle hooks.</summary>
    private sealed class Participant(object instance)
    {
        public object Instance => instance;

        public Type Type => Proxy.GetOriginalType(instance);

        /// <summary>
        /// Whether its first start hook has completed, so that it is shut down later. If it has no start hook, whether
        /// its turn has come.
        /// </summary>
        public bool HasStarted { get; set; }
    }
}
