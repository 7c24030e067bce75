using System.ComponentModel.DataAnnotations;
using System.Globalization;

namespace Interception.Tests;

public class PipeTests
{
    public sealed class Trim : IPipe<string>
    {
        public ValueTask<string> TransformAsync(string value, PipeContext context) => new(value.Trim());
    }

    public sealed class Exclaim(Journal journal) : IPipe<string>
    {
        public async ValueTask<string> TransformAsync(string value, PipeContext context)
        {
            await Task.Yield();
            journal.Add(context.Parameter.Name!);
            return value + "!";
        }
    }

    [AttributeUsage(AttributeTargets.Parameter)]
    public sealed class AtMostAttribute(int limit) : PipeAttribute<Clamp>
    {
        public int Limit => limit;
    }

    public sealed class Clamp : IPipe<int>, IPipe<long>
    {
        public ValueTask<int> TransformAsync(int value, PipeContext context) => new(Math.Min(value, context.Metadata.Get<AtMostAttribute>()!.Limit));

        public ValueTask<long> TransformAsync(long value, PipeContext context) => new(Math.Min(value, context.Metadata.Get<AtMostAttribute>()!.Limit));
    }

    public sealed class Digits : IPipe<string>
    {
        public ValueTask<string> TransformAsync(string value, PipeContext context) => value switch
        {
            "down" => throw new IOException(),
            "" => throw new ValidationException("Say something."),
            _ => new($"{int.Parse(value, CultureInfo.InvariantCulture)}"),
        };
    }

    public interface IEcho
    {
        string Contract([Pipe<Trim>] string text);
    }

    public class Echo(Journal journal) : IEcho
    {
        public virtual string Contract(string text) => text;

        public virtual string TrimFirst([Pipe<Trim>, Pipe<Exclaim>] string text) => text;

        public virtual Task<string> TrimLastAsync([Pipe<Exclaim>, Pipe<Trim>] string text) => Task.FromResult(text);

        public virtual (int, long, int?) Numbers([AtMost(1)] int a, [AtMost(2)] long b, [AtMost(3)] int? c) => (a, b, c);

        public virtual string Parse([Pipe<Digits>] string text) => text;

        public virtual void Measure([Pipe<Exclaim>] string text, [AtMost(5)] ref int total, out int length) => total += length = text.Length;

        public virtual void Note([Pipe<Exclaim>] string text) => journal.Add(text);

        public virtual IEnumerable<string> Iterate([Pipe<Exclaim>] string text)
        {
            yield return text;
        }
    }

    public class WrongType
    {
        public virtual int Run([Pipe<Trim>] int count) => count;
    }

    public class NoPipe
    {
        public virtual int Run([Pipe<Journal>] int count) => count;
    }

    public class OnOut
    {
        public virtual void Run([Pipe<Trim>] out string text) => text = "";
    }

    public class OnGeneric
    {
        public virtual T Run<T>([Pipe<Trim>] T value) => value;
    }

    [Fact]
    public async Task Pipes_run_in_written_order_whether_they_await_or_not()
    {
        using var container = TestContainer.With<Echo>();
        var echo = container.Resolve<Echo>();

        Assert.Equal("a!", echo.TrimFirst(" a "));
        Assert.Equal("a !", await echo.TrimLastAsync(" a "));
        Assert.Equal(["text", "text"], container.Notes());
    }

    [Fact]
    public void A_pipe_reads_its_settings_and_serves_several_types()
    {
        using var container = TestContainer.With<Echo>();

        Assert.Equal((1, 2L, 3), container.Resolve<Echo>().Numbers(9, 9, 9));
        Assert.Equal((0, 0L, null), container.Resolve<Echo>().Numbers(0, 0, null));
    }

    [Fact]
    public void A_pipe_on_an_interfaces_parameter_holds()
    {
        using var container = TestContainer.With<Echo>();

        Assert.Equal("a", container.Resolve<Echo>().Contract(" a "));
    }

    [Fact]
    public void Bad_input_in_a_pipe_is_a_rejection_and_any_other_error_stays_itself()
    {
        using var container = TestContainer.With<Echo>();
        var echo = container.Resolve<Echo>();

        Assert.Equal(["The value is not valid."], Assert.Throws<ArgumentRejectedException>(() => echo.Parse("secret")).Errors["text"]);
        Assert.Equal(["Say something."], Assert.Throws<ArgumentRejectedException>(() => echo.Parse("")).Errors["text"]);
        Assert.Throws<IOException>(() => echo.Parse("down"));
    }

    [Fact]
    public void Ref_and_out_values_reach_the_caller()
    {
        using var container = TestContainer.With<Echo>();
        var total = 100;

        container.Resolve<Echo>().Measure("ab", ref total, out var length);

        Assert.Equal((8, 3), (total, length));
    }

    [Fact]
    public void A_retry_starts_from_the_callers_argument_each_time()
    {
        using var container = TestContainer.With<Echo>(options => options.ForClassesAssignableTo<Echo>().Append(new AroundAttribute(async call =>
        {
            await call.ProceedAsync();
            return await call.ProceedAsync();
        })));

        container.Resolve<Echo>().Note("a");

        Assert.Equal(["text", "a!", "text", "a!"], container.Notes());
    }

    [Fact]
    public void So_does_each_enumeration_of_a_stream()
    {
        using var container = TestContainer.With<Echo>();
        var stream = container.Resolve<Echo>().Iterate("a");

        Assert.Equal(["a!", "a!"], stream.Concat(stream));
    }

    [Theory]
    [InlineData(typeof(WrongType), "Trim is a pipe for string, and 'count' is of type int")]
    [InlineData(typeof(NoPipe), "Journal is not a pipe")]
    [InlineData(typeof(OnOut), "'text' is an out parameter")]
    [InlineData(typeof(OnGeneric), "'value' is of type T")]
    public void A_pipe_that_does_not_fit_is_a_problem_at_build(Type type, string cause) =>
        Assert.Contains(cause, Assert.Single(TestContainer.Problems(builder => builder.RegisterType(type))).Cause);
}
