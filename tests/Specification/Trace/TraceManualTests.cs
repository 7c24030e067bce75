using System.Diagnostics;
using OpenTelemetry;
using OpenTelemetry.Metrics;
using OpenTelemetry.Trace;

namespace Interception.Tests.Tracing;

[Collection(nameof(Telemetry))]
public sealed class TraceManualTests
{
    [Fact]
    public async Task Manuals_set_up_exports_a_span_with_the_methods_own_tag_and_the_histogram()
    {
        var (spans, metrics) = (new List<Activity>(), new List<Metric>());
        // begin-snippet: trace-listen
        using var tracing = Sdk.CreateTracerProviderBuilder().AddSource(TraceAttribute.SourceName).AddInMemoryExporter(spans).Build();
        using var measuring = Sdk.CreateMeterProviderBuilder().AddMeter(TraceAttribute.SourceName).AddInMemoryExporter(metrics).Build();
        // end-snippet
        using var container = TestContainer.With<OrderService>();
        await container.Resolve<OrderService>().PlaceAsync(42);
        measuring.ForceFlush();

        var span = Assert.Single(spans);
        Assert.Equal(("TraceManualTests.OrderService.PlaceAsync", 42), (span.DisplayName, span.GetTagItem("shop.order.id")));
        Assert.Equal("interception.call.duration", Assert.Single(metrics).Name);
    }

    // begin-snippet: trace-marker
    [Trace]
    public class OrderService
    {
        public virtual async Task PlaceAsync(int orderId)
        {
            Activity.Current?.SetTag("shop.order.id", orderId);     // this call's span
            await Task.Yield();
        }
    }
    // end-snippet
}
