using System.Diagnostics;
using Serilog.Events;

namespace Interception.Tests;

/// <summary>The fields of each entry, as Serilog gets them.</summary>
[Collection(nameof(Alone))]
public sealed class StructuredLogTests
{
    private readonly SerilogRecorder _log = new();

    [Fact]
    public void Each_entry_of_a_call_has_the_fields_that_the_manual_names()
    {
        using var container = Build(builder => builder.RegisterTypes(typeof(Orders), typeof(FailingHandler)).AsSelf().AsImplementedInterfaces());
        var orders = container.Resolve<Orders>();

        orders.Plain();
        orders.Detailed(7);
        orders.Fail();

        Assert.Equal(
            [
                "21 Plan",
                "10 Class Method",
                "12 Class ElapsedMilliseconds Method Outcome",
                "11 Arguments Class Method",
                "13 Class ElapsedMilliseconds Method Outcome Result",
                "10 Class Method",
                "14 Class ElapsedMilliseconds ErrorType Method Outcome",
                "1 Class Method",
                "2 Handler",
            ],
            _log.Fields);
        Assert.All(_log.Events, entry => Assert.DoesNotContain('{', entry.RenderMessage(null)));
        Assert.Equal("StructuredLogTests.FailingHandler", Text(_log.Events[^1], "Handler"));
    }

    [Theory]
    [InlineData(typeof(Create.Handler), "StructuredLogTests.Create.Handler", "Create.Handler")]
    [InlineData(typeof(Shelf<string>), "StructuredLogTests.Shelf<string>", "Shelf")]
    [InlineData(typeof(Shelf<string>.Row<int?>), "StructuredLogTests.Shelf<string>.Row<int?>", "Shelf.Row")]
    public void Logs_and_spans_name_a_class_as_C_sharp_does(Type type, string name, string category)
    {
        using var container = Build(builder => builder.RegisterType(type));
        var spans = new List<string>();
        using var listener = new ActivityListener
        {
            ShouldListenTo = source => source.Name == TraceAttribute.SourceName,
            Sample = (ref options) =>
            {
                spans.AddRange(options.Name.EndsWith(nameof(Failing.FailByName), StringComparison.Ordinal) ? [options.Name] : []);
                return ActivitySamplingResult.None;
            },
        };
        ActivitySource.AddActivityListener(listener);

        ((Failing)container.Resolve(type)).FailByName();

        Assert.Equal([$"{name}.FailByName"], spans);
        Assert.Equal([name, name, name], _log.Events.Skip(1).Select(entry => Text(entry, "Class")));
        Assert.All(_log.Events.Skip(1), entry => Assert.Equal($"Interception.Tests.StructuredLogTests.{category}", Text(entry, "SourceContext")));
    }

    private static object Text(LogEvent entry, string field) => ((ScalarValue)entry.Properties[field]).Value;

    private TestContainer Build(Action<TestServices> register) => TestContainer.Build(builder =>
    {
        builder.RegisterInstance(_log.CreateFactory());
        register(builder);
    });

    [Log]
    public class Orders
    {
        public virtual void Plain() => GC.KeepAlive(this);

        [Log(Arguments = true, Result = true)]
        public virtual int Detailed(int id) => id;

        [CatchError]
        public virtual void Fail() => throw new IOException();
    }

    public sealed class FailingHandler : IErrorHandler
    {
        public ValueTask HandleAsync(ErrorContext context) => throw new IOException();
    }

    [CatchError, Trace, Log]
    public class Failing
    {
        public virtual void FailByName() => throw new IOException();
    }

    public static class Create
    {
        public class Handler : Failing;
    }

    public class Shelf<T> : Failing
    {
        public class Row<TCell> : Failing;
    }
}
