using System.Collections.Concurrent;
using System.Diagnostics;

namespace Interception.Aspects.Tests.Outcomes;

/// <summary>What <c>[Log]</c> and <c>[Trace]</c> show of a call that has returned a value.</summary>
public abstract class ReportedOutcomeTests(ContainerKind kind) : OnContainer(kind)
{
    [Fact]
    public async Task Log_says_whether_the_call_completed_failed_or_recovered()
    {
        await using var app = Build(services => services.AddTransient<Logged>(), Reply.Declare);
        var logged = app.Get<Logged>();

        logged.Echo(new());
        logged.Echo(new("no"));
        await logged.SwallowedAsync();

        var ends = app.Logs.Where(entry => entry.Fields.ContainsKey("Outcome")).ToList();
        Assert.Equal(["completed", "failed", "recovered"], ends.Select(entry => entry.Fields["Outcome"]));
        Assert.Equal("Reply { Problem = no }", ends[1].Fields["Result"]);
    }

    [Fact]
    public async Task Span_fails_for_a_failure_and_is_tagged_for_a_recovery()
    {
        await using var app = Build(services => services.AddTransient<Traced>(), Reply.Declare);
        using var request = new Activity("request").Start();
        var spans = new ConcurrentQueue<Activity>();
        using var listener = new ActivityListener
        {
            ShouldListenTo = source => source.Name == TraceAttribute.SourceName,
            Sample = (ref span) => span.TraceId == request.TraceId ? ActivitySamplingResult.AllData : ActivitySamplingResult.None,
            ActivityStopped = spans.Enqueue,
        };
        ActivitySource.AddActivityListener(listener);
        var traced = app.Get<Traced>();

        traced.Echo(new());
        traced.Echo(new("no"));
        await traced.SwallowedAsync();

        Assert.Equal(
            [(ActivityStatusCode.Unset, null, null), (ActivityStatusCode.Error, typeof(Reply).FullName, null), (ActivityStatusCode.Unset, null, "recovered")],
            spans.Where(span => span.Parent == request)
                .Select(span => (span.Status, (string)span.GetTagItem("error.type"), (string)span.GetTagItem("interception.outcome"))));
    }

    [Log(Result = true)]
    public class Logged
    {
        public Reply Echo(Reply reply) => reply;

        [Swallow]
        public Task SwallowedAsync() => Task.FromException(new IOException());
    }

    [Trace]
    public class Traced
    {
        public Reply Echo(Reply reply) => reply;

        [Swallow]
        public Task SwallowedAsync() => Task.FromException(new IOException());
    }

    public sealed class OnAutofac() : ReportedOutcomeTests(ContainerKind.Autofac);

    public sealed class OnMicrosoft() : ReportedOutcomeTests(ContainerKind.Microsoft);
}
