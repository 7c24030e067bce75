using System.Diagnostics;
using OpenTelemetry.Metrics;
using OpenTelemetry.Trace;

namespace Interception.Tests.Tracing;

[Collection(nameof(Telemetry))]
public sealed class TraceTests
{
    private const string Function = "code.function.name=Interception.Tests.Tracing.TraceTests.Traced";

    private readonly Traced _traced = TestContainer.With<Traced>().Resolve<Traced>();

    public static TheoryData<string> Shapes => ["Sync", "TaskAsync", "ValueTaskAsync", "Iterator", "StreamAsync", "Layered"];

    [Theory]
    [MemberData(nameof(Shapes))]
    public async Task Call_is_one_span_under_the_callers_and_one_measurement(string shape)
    {
        using var telemetry = new Telemetry();
        using var request = new Activity("request").Start();
        Activity? inside = null;
        Assert.Equal(7, await Call(shape, () => inside = Activity.Current));

        var span = Assert.Single(telemetry.Spans);
        Assert.Same(span, inside);
        Assert.Equal(($"TraceTests.Traced.{shape}", ActivityKind.Internal, ActivityStatusCode.Unset, request.SpanId), (span.DisplayName, span.Kind, span.Status, span.ParentSpanId));
        Assert.Equal([$"{Function}.{shape}"], span.TagObjects.Select(tag => $"{tag.Key}={tag.Value}"));
        Assert.Equal([$"1 {Function}.{shape}"], telemetry.Series());
    }

    [Theory]
    [MemberData(nameof(Shapes))]
    public async Task Error_is_recorded_on_the_span_and_the_measurement_and_reaches_the_caller(string shape)
    {
        using var telemetry = new Telemetry();
        var error = new FormatException("bad {input}");
        Assert.Same(error, await Assert.ThrowsAsync<FormatException>(() => Call(shape, () => throw error)));

        var span = Assert.Single(telemetry.Spans);
        Assert.Equal((ActivityStatusCode.Error, "bad {input}", "System.FormatException"), (span.Status, span.StatusDescription, span.GetTagItem("error.type")));
        var recorded = Assert.Single(span.Events, candidate => candidate.Name == "exception").Tags.ToDictionary();
        Assert.Equal("System.FormatException", recorded["exception.type"]);
        Assert.Contains($"TraceTests.Traced.{shape}", $"{recorded["exception.stacktrace"]}");
        Assert.Equal([$"1 {Function}.{shape} error.type=System.FormatException"], telemetry.Series());
        Assert.DoesNotContain("TraceInterceptor", error.StackTrace);
    }

    [Fact]
    public async Task Caller_keeps_its_own_activity_after_a_call_and_between_items()
    {
        using var telemetry = new Telemetry();
        using var request = new Activity("request").Start();
        List<Activity?> seen = [];
        _traced.Sync(Nothing);
        _traced.Layered(Nothing);
        seen.Add(Activity.Current);
        await _traced.TaskAsync(Nothing);
        seen.Add(Activity.Current);
        seen.AddRange(_traced.Iterator(Nothing).Select(_ => Activity.Current));
        await foreach (var _ in _traced.StreamAsync(Nothing))
        {
            seen.Add(Activity.Current);
        }

        Assert.Equal(Enumerable.Repeat(request, 7), seen.Append(Activity.Current));
    }

    [Fact]
    public void What_a_synchronous_method_sets_still_reaches_its_caller()
    {
        using var telemetry = new Telemetry();
        var local = new AsyncLocal<int>();
        _traced.Sync(() => local.Value++);
        _traced.Layered(() => local.Value++);
        Assert.Equal((2, null), (local.Value, Activity.Current));
    }

    [Fact]
    public async Task Span_of_a_task_ends_when_the_task_does()
    {
        using var telemetry = new Telemetry();
        var gate = new TaskCompletionSource();
        var call = _traced.Passes(gate.Task);
        Assert.Empty(telemetry.Spans);
        gate.SetResult();
        await call;
        Assert.Single(telemetry.Spans);
    }

    [Fact]
    public async Task Span_of_a_stream_ends_without_error_when_the_reader_leaves()
    {
        using var telemetry = new Telemetry();
        await foreach (var _ in _traced.StreamAsync(Nothing))
        {
            Assert.Empty(telemetry.Spans);
            break;
        }

        Assert.Equal(ActivityStatusCode.Unset, Assert.Single(telemetry.Spans).Status);
    }

    [Fact]
    public async Task Cancellation_stays_cancellation_and_is_told_by_its_type()
    {
        using var telemetry = new Telemetry();
        var call = _traced.Passes(Task.FromCanceled(new CancellationToken(canceled: true)));
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => call);
        Assert.True(call.IsCanceled);
        Assert.Equal("System.Threading.Tasks.TaskCanceledException", Assert.Single(telemetry.Spans).GetTagItem("error.type"));
    }

    [Fact]
    public void Nested_spans_all_fail_and_only_the_innermost_has_the_exception()
    {
        using var telemetry = new Telemetry();
        Assert.Throws<FormatException>(() => _traced.Sync(() => _traced.Sync(() => _traced.Sync(() => throw new FormatException()))));
        Assert.All(telemetry.Spans, span => Assert.Equal(ActivityStatusCode.Error, span.Status));
        Assert.Equal([1, 0, 0], telemetry.Spans.Select(span => span.Events.Count()));
        Assert.Equal(telemetry.Spans.Skip(1), telemetry.Spans.SkipLast(1).Select(span => span.Parent));
    }

    [Fact]
    public void Error_that_CatchError_swallows_still_fails_the_span()
    {
        using var telemetry = new Telemetry();
        _traced.Caught();
        Assert.Equal(ActivityStatusCode.Error, Assert.Single(telemetry.Spans).Status);
    }

    [Fact]
    public void Histogram_has_its_fixed_name_and_is_in_seconds()
    {
        using var telemetry = new Telemetry(spans: false);
        var (outer, inner) = (Stopwatch.StartNew(), new Stopwatch());
        _traced.Sync(() =>
        {
            inner.Start();
            Thread.Sleep(1);
            inner.Stop();
        });
        outer.Stop();

        var histogram = telemetry.Histogram();
        Assert.Equal(("Interception", "interception.call.duration", "s", MetricType.Histogram), (histogram.MeterName, histogram.Name, histogram.Unit, histogram.MetricType));
        var points = histogram.GetMetricPoints().GetEnumerator();
        Assert.True(points.MoveNext());
        Assert.InRange(points.Current.GetHistogramSum(), inner.Elapsed.TotalSeconds, outer.Elapsed.TotalSeconds);
        var buckets = points.Current.GetHistogramBuckets().GetEnumerator();
        Assert.True(buckets.MoveNext());
        Assert.Equal(0.0001, buckets.Current.ExplicitBound);
    }

    [Fact]
    public void Call_that_is_not_sampled_is_still_measured()
    {
        using var telemetry = new Telemetry(sampler: new AlwaysOffSampler());
        Assert.Throws<FormatException>(() => _traced.Sync(() => throw new FormatException()));
        Assert.Empty(telemetry.Spans);
        Assert.Equal([$"1 {Function}.Sync error.type=System.FormatException"], telemetry.Series());
    }

    [Fact]
    public void Span_is_named_after_the_real_class_and_the_plain_method()
    {
        using var telemetry = new Telemetry(metrics: false);
        using var container = TestContainer.Build(builder => builder.RegisterType(typeof(Store<>)).As(typeof(IStore<>)));
        container.Resolve<IStore<string>>().Find<int>();
        Assert.Equal("TraceTests.Store<string>.Find", Assert.Single(telemetry.Spans).DisplayName);
    }

    [Fact]
    public void With_no_listener_it_allocates_no_more_than_a_marker_that_only_proceeds()
    {
        using var container = TestContainer.With<Idle>();
        var idle = container.Resolve<Idle>();
        Assert.Equal(Allocated(idle.Passed), Allocated(idle.Traced));
        Assert.Equal(Allocated(() => idle.PassedAsync()), Allocated(() => idle.TracedAsync()));

        using var telemetry = new Telemetry();
        Assert.NotEqual(Allocated(idle.Passed), Allocated(idle.Traced));

        static long Allocated(Action call)
        {
            call();
            var before = GC.GetAllocatedBytesForCurrentThread();
            call();
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }
    }

    private static void Nothing()
    {
    }

    private async Task<int> Call(string shape, Action body) => shape switch
    {
        "Sync" => _traced.Sync(body),
        "TaskAsync" => await _traced.TaskAsync(body),
        "ValueTaskAsync" => await _traced.ValueTaskAsync(body),
        "Iterator" => _traced.Iterator(body).Sum(),
        "StreamAsync" => await _traced.StreamAsync(body).SumAsync(),
        _ => _traced.Layered(body),
    };

    [Trace]
    public class Traced
    {
        public virtual int Sync(Action body)
        {
            body();
            return 7;
        }

        // With asynchronous interceptors on both sides of the trace.
        [Noted(Order = MarkerOrder.Trace - 1), Noted]
        public virtual int Layered(Action body)
        {
            body();
            return 7;
        }

        public virtual async Task<int> TaskAsync(Action body)
        {
            await Task.Yield();
            body();
            return 7;
        }

        public virtual async ValueTask<int> ValueTaskAsync(Action body)
        {
            await Task.Yield();
            body();
            return 7;
        }

        public virtual IEnumerable<int> Iterator(Action body)
        {
            yield return 3;
            body();
            yield return 4;
        }

        public virtual async IAsyncEnumerable<int> StreamAsync(Action body)
        {
            yield return 3;
            await Task.Yield();
            body();
            yield return 4;
        }

        public virtual Task Passes(Task task) => task;

        [CatchError]
        public virtual void Caught() => throw new FormatException();
    }

    public interface IStore<T>
    {
        T? Find<TKey>();
    }

    [Trace]
    public sealed class Store<T> : IStore<T>
    {
        T? IStore<T>.Find<TKey>() => default;
    }

    public class Idle
    {
        [Trace]
        public virtual void Traced() => Nothing();

        [Proceeds]
        public virtual void Passed() => Nothing();

        [Trace]
        public virtual Task TracedAsync() => Task.CompletedTask;

        [Proceeds]
        public virtual Task PassedAsync() => Task.CompletedTask;
    }

    [AttributeUsage(AttributeTargets.Method)]
    private sealed class ProceedsAttribute : AspectAttribute
    {
        public override ValueTask<T> InterceptAsync<T>(Invocation<T> call) => call.ProceedAsync();

        public override T Intercept<T>(Invocation<T> call) => call.Proceed();
    }
}
