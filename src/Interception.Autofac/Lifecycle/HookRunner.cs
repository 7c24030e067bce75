using Autofac;
using Autofac.Core;
using Microsoft.Extensions.Logging;

namespace Interception.Autofac;

/// <summary>Runs one container's hooks, one at a time and each once.</summary>
internal sealed partial class HookRunner(ILifetimeScope container)
{
    private readonly Lock _gate = new();
    private readonly List<Party> _parties = [];
    private Lazy<Task>? _start;
    private Lazy<Task>? _stop;

    public Task StartAsync(CancellationToken token)
    {
        lock (_gate)
        {
            if (_stop is not null)
            {
                return Task.FromException(new InvalidOperationException("The container has been stopped, and its hooks run once. Build a new container."));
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
            throw new InvalidOperationException($"Start-up stopped, because {Names.Full(type)} failed in {step}: {error.GetBaseException().Message}", error);
        }
    }

    private async Task RunStartAsync(CancellationToken token)
    {
        try
        {
            await InitializeAsync(token).ConfigureAwait(false);
            foreach (var party in _parties)
            {
                if (party.Instance is IOnApplicationBootstrap hook)
                {
                    await RunStepAsync(party.Type, nameof(hook.OnApplicationBootstrapAsync), () => hook.OnApplicationBootstrapAsync(token), token)
                        .ConfigureAwait(false);
                    party.HasStarted = true;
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
        foreach (var feature in (ModuleSet.Of(scan)?.Own ?? []).Select(module => module.Instance).OfType<IFeatureModule>())
        {
            feature.Attach(services);
        }

        var seen = new HashSet<object>(ReferenceEqualityComparer.Instance);
        foreach (var (singleton, module) in StartOrder.Of(scan))
        {
            var instance = singleton is null ? module?.Instance! : await ConstructAsync(singleton, token).ConfigureAwait(false);

            // One object may stand behind several registrations.
            if (!seen.Add(Proxy.Reveal(instance)))
            {
                continue;
            }

            var party = new Party(instance);
            _parties.Add(party);
            if (instance is IOnModuleInit hook)
            {
                await RunStepAsync(party.Type, nameof(hook.OnModuleInitAsync), () => hook.OnModuleInitAsync(token), token).ConfigureAwait(false);
            }

            party.HasStarted = instance is IOnModuleInit or not IOnApplicationBootstrap;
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
        var started = _parties.Where(party => party.HasStarted).Reverse().ToList();
        _parties.Clear();
        foreach (var party in started)
        {
            try
            {
                await ((party.Instance as IOnApplicationShutdown)?.OnApplicationShutdownAsync(token) ?? Task.CompletedTask).ConfigureAwait(false);
            }
            catch (Exception error)
            {
                var logger = SafeLogger.From(new AutofacScope(container), Names.Category(party.Type));
                ShutdownHookFailed(logger.Insisting(LogLevel.Error), error, Names.OfClass(party.Type));
            }
        }
    }

    private sealed class Party(object instance)
    {
        public object Instance => instance;

        public Type Type => Proxy.GetOriginalType(instance);

        /// <summary>Whether its first start hook has completed. With none, whether its turn has come.</summary>
        public bool HasStarted { get; set; }
    }
}
