using System.Diagnostics;
using OpenTelemetry;
using OpenTelemetry.Metrics;
using OpenTelemetry.Trace;

namespace Interception.Tests.Tracing;

/// <summary>Listeners are process-wide, so these tests run alone.</summary>
[CollectionDefinition(nameof(Telemetry), DisableParallelization = true)]
public sealed class RunsAlone;

/// <summary>The OpenTelemetry SDK with in-memory exporters. The names are spelled out, because they must never change.</summary>
internal sealed class Telemetry : IDisposable
{
    private readonly TracerProvider? _tracer;
    private readonly MeterProvider? _meter;
    private readonly List<Metric> _metrics = [];

    public Telemetry(bool spans = true, bool metrics = true, Sampler? sampler = null)
    {
        _tracer = spans ? Sdk.CreateTracerProviderBuilder().AddSource("Interception").SetSampler(sampler ?? new AlwaysOnSampler()).AddInMemoryExporter(Spans).Build() : null;
        _meter = metrics ? Sdk.CreateMeterProviderBuilder().AddMeter("Interception").AddInMemoryExporter(_metrics).Build() : null;
    }

    public List<Activity> Spans { get; } = [];

    public Metric Histogram()
    {
        _metrics.Clear();
        _meter.ForceFlush();
        return Assert.Single(_metrics);
    }

    /// <summary>Each series as its count and its tags.</summary>
    public List<string> Series()
    {
        var series = new List<string>();
        foreach (var point in Histogram().GetMetricPoints())
        {
            var text = $"{point.GetHistogramCount()}";
            foreach (var tag in point.Tags)
            {
                text += $" {tag.Key}={tag.Value}";
            }

            series.Add(text);
        }

        return series;
    }

    public void Dispose()
    {
        _tracer?.Dispose();
        _meter?.Dispose();
    }
}
