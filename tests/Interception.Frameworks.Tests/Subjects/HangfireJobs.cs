using Hangfire;
using Hangfire.Common;
using Hangfire.Server;
using Hangfire.States;

namespace Interception.Frameworks.Tests;

public sealed class HangfireJobs : Usage
{
    private readonly Listener _listener = new();

    internal override Task<bool> CallAsync(WebApp app) =>
        RunAsync(app, jobs => jobs.Create(new Job(Subject, Subject.GetMethod(nameof(Marked.Run))), new EnqueuedState()));

    internal async Task<bool> RunAsync(WebApp app, Action<IBackgroundJobClient> enqueue)
    {
        enqueue(app.Services.GetRequiredService<IBackgroundJobClient>());
        Failure = await _listener.Outcome.Task.WaitAsync(WebApp.Patience);
        return Failure is null;
    }

    internal void AddHangfire(IServiceCollection services) => services
        .AddSingleton<IJobFilterProvider>(new JobFilterCollection { _listener })
        .AddHangfire(configuration => configuration.UseInMemoryStorage())
        .AddHangfireServer(options => options.WorkerCount = 1);

    protected override void Add(IServiceCollection services) => AddHangfire(services);

    public sealed class GuardOnMethod(Visit visit)
    {
        [UseGuard<DoorGuard>]
        public void Run() => visit.Note("body");
    }

    [UseGuard<DoorGuard>]
    public sealed class GuardOnClass(Visit visit)
    {
        public void Run() => visit.Note("body");
    }

    [WovenInEitherMode]
    public sealed class Marked(Visit visit)
    {
        [Traced]
        public void Run() => visit.Note("body");
    }

    private sealed class Listener : IServerFilter
    {
        public TaskCompletionSource<Exception?> Outcome { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

        public void OnPerforming(PerformingContext context)
        {
        }

        public void OnPerformed(PerformedContext context) => Outcome.TrySetResult(context.Exception?.GetBaseException());
    }
}
