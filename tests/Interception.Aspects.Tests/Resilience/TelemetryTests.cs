using System.Collections.Concurrent;
using System.Diagnostics.Metrics;
using Interception.Resilience;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;
using Polly;
using Polly.Telemetry;

namespace Interception.Aspects.Tests.Resilience;

public abstract class TelemetryTests(ContainerKind kind) : WithRemote(kind)
{
    [Fact]
    public async Task Without_Pollys_telemetry_each_retry_is_one_warning()
    {
        await using var app = Start<Retried>();
        Remote.FailFirst(2);

        app.Get<Retried>().Secret();

        Assert.Equal(
            ["Retried.Secret failed. Retry 1 of 3 follows in 0 ms", "Retried.Secret failed. Retry 2 of 3 follows in 0 ms"],
            app.Logs.Select(entry => entry.Message));
        Assert.All(app.Logs, entry => Assert.True(entry is { Level: LogLevel.Warning, Exception: IOException }));
    }

    [Fact]
    public async Task Logger_that_fails_does_not_stop_the_retries()
    {
        await using var app = Start<Retried>(services => services.AddSingleton<ILoggerFactory>(new BrokenLogs()));
        Remote.FailFirst(2);

        Assert.Equal("secret 3", app.Get<Retried>().Secret());
    }

    [Fact]
    public async Task Retry_reports_to_Pollys_telemetry_without_the_result()
    {
        await using var app = Start<Retried>(services => services.AddResiliencePipelineRegistry<string>());
        Remote.FailFirst(1);

        app.Get<Retried>().Secret();

        Assert.All(app.Logs, entry => Assert.Equal("Polly", entry.Category));
        Assert.Single(app.Logs, entry => entry.Message.Contains("'OnRetry'") && entry.Message.Contains("'Retried.Secret'"));
        Assert.DoesNotContain(app.Logs, entry => entry.Message.Contains("secret 2"));
    }

    [Fact]
    public async Task Call_that_needs_no_retry_reaches_the_telemetry_but_not_the_log()
    {
        var heard = new Listener();
        await using var app = Start<Retried>(services => services
            .AddResiliencePipeline("other", _ => { })
            .Configure<TelemetryOptions>(options => options.TelemetryListeners.Add(heard)));

        app.Get<Retried>().Secret();

        Assert.Empty(app.Logs);
        Assert.Contains("ExecutionAttempt", heard.Events);
    }

    [Fact]
    public async Task Named_pipeline_logs_and_measures_under_its_name_and_the_methods()
    {
        var name = $"{nameof(Piped)}.{nameof(Piped.Get)}";
        var measured = new ConcurrentQueue<Dictionary<string, object?>>();
        using var listener = new MeterListener();
        listener.InstrumentPublished = (instrument, _) =>
        {
            if (instrument.Name == "resilience.polly.strategy.events")
            {
                listener.EnableMeasurementEvents(instrument);
            }
        };
        listener.SetMeasurementEventCallback<int>((_, _, tags, _) => measured.Enqueue(tags.ToArray().ToDictionary()));
        listener.Start();
        await using var app = Start<Piped>(services => services
            .AddResiliencePipeline("measured {name}", pipeline => pipeline.AddRetry(new() { Delay = TimeSpan.Zero })));
        Remote.FailFirst(1);

        app.Get<Piped>().Get();

        Assert.Single(app.Logs, entry => entry.Message.Contains("'OnRetry'") && entry.Message.Contains("measured {name}") && entry.Message.Contains(name));
        Assert.Contains(measured, tags => tags["event.name"] is "OnRetry" && Equals(tags.GetValueOrDefault("operation.key"), name));
    }

    public class Retried(Remote remote)
    {
        [Retry(DelayMilliseconds = 0)]
        public string Secret() => $"secret {remote.Call()}";
    }

    public class Piped(Remote remote)
    {
        [Resilience("measured {name}")]
        public int Get() => remote.Call();
    }

    private sealed class Listener : TelemetryListener
    {
        public List<string> Events { get; } = [];

        public override void Write<TResult, TArgs>(in TelemetryEventArguments<TResult, TArgs> args) => Events.Add(args.Event.EventName);
    }

    private sealed class BrokenLogs : ILoggerFactory
    {
        public ILogger CreateLogger(string categoryName) =>
            categoryName == "Interception.Resilience" ? throw new InvalidOperationException() : NullLogger.Instance;

        public void AddProvider(ILoggerProvider provider) => throw new NotSupportedException();

        public void Dispose()
        {
        }
    }

    public sealed class OnAutofac() : TelemetryTests(ContainerKind.Autofac);

    public sealed class OnMicrosoft() : TelemetryTests(ContainerKind.Microsoft);
}
