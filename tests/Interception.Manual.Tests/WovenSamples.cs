using Microsoft.Extensions.DependencyInjection;

namespace Interception.Manual.Tests;

public class WovenSamples
{
    [Fact]
    public void A_woven_job_that_a_framework_constructs_is_logged()
    {
        using var container = Containers.Build(_ => { });

        ActivatorUtilities.CreateInstance<NightlyJob>(container.Resolve<IServiceProvider>()).Run();

        Assert.Equal("WovenSamples.NightlyJob.Run started", container.Logs()[0].Message);
    }

    // begin-snippet: woven-class
    [Woven, Log]
    public sealed class NightlyJob(Journal journal)   // nothing registers it: a scheduler constructs it
    {
        public void Run() => journal.Add("done");
    }
    // end-snippet
}
