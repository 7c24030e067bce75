namespace Interception.Tests;

public class StartAndStopLogTests
{
    [Fact]
    public async Task A_problem_and_a_failed_shutdown_hook_have_the_fields_that_the_manual_names()
    {
        var log = new SerilogRecorder();
        using var container = Containers.Build(
            builder =>
            {
                builder.RegisterInstance(log.CreateFactory());
                builder.RegisterType<FailingHook>().SingleInstance();
            },
            options => options.ForClasses("No.Such.*"));

        await container.StartAsync();
        await container.StopAsync();

        Assert.Equal(["20 Problem", "100 Class"], log.Fields);
    }

    public sealed class FailingHook : IOnApplicationShutdown
    {
        public Task OnApplicationShutdownAsync(CancellationToken cancellationToken) => throw new IOException();
    }
}
