using Quartz;

namespace Interception.Frameworks.Tests;

public sealed class QuartzJobs : Usage
{
    internal override async Task<bool> CallAsync(WebApp app)
    {
        var listener = new Listener();
        var scheduler = await app.Services.GetRequiredService<ISchedulerFactory>().GetScheduler();
        scheduler.ListenerManager.AddJobListener(listener);
        await scheduler.ScheduleJob(JobBuilder.Create().OfType(Subject).Build(), TriggerBuilder.Create().StartNow().Build());
        Failure = await listener.Outcome.Task.WaitAsync(WebApp.Patience);
        return Failure is null;
    }

    protected override void Add(IServiceCollection services) => services.AddQuartz().AddQuartzHostedService();

    public sealed class GuardOnMethod(Visit visit) : IJob
    {
        [UseGuard<DoorGuard>]
        public ValueTask Execute(IJobExecutionContext context, CancellationToken cancellationToken)
        {
            visit.Note("body");
            return default;
        }
    }

    [UseGuard<DoorGuard>]
    public sealed class GuardOnClass(Visit visit) : IJob
    {
        public ValueTask Execute(IJobExecutionContext context, CancellationToken cancellationToken)
        {
            visit.Note("body");
            return default;
        }
    }

    [WovenInEitherMode]
    public sealed class Marked(Visit visit) : IJob
    {
        [Traced]
        public ValueTask Execute(IJobExecutionContext context, CancellationToken cancellationToken)
        {
            visit.Note("body");
            return default;
        }
    }

    private sealed class Listener : IJobListener
    {
        public TaskCompletionSource<Exception?> Outcome { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

        public string Name => nameof(Listener);

        public ValueTask JobWasExecuted(IJobExecutionContext context, JobExecutionException? jobException, CancellationToken cancellationToken)
        {
            Outcome.TrySetResult(jobException?.GetBaseException());
            return default;
        }
    }
}
