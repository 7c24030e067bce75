using Interception.Resilience;
using Polly;
using Polly.CircuitBreaker;

namespace Interception.Aspects.Tests.Resilience;

public abstract class RefusalTests(ContainerKind kind) : WithRemote(kind)
{
    [Theory]
    [InlineData(nameof(Invalid.NegativeRetries), "Retries is -1", "number of attempts")]
    [InlineData(nameof(Invalid.NegativeDelay), "DelayMilliseconds is -1", "0 or more")]
    [InlineData(nameof(Invalid.EndlessDelay), "DelayMilliseconds is 2147483647", "a day at most")]
    [InlineData(nameof(Invalid.NoException), "On lists String", "derive from Exception")]
    [InlineData(nameof(Invalid.NullType), "On lists null", "derive from Exception")]
    [InlineData(nameof(Invalid.Breaker), "IsolatedCircuitException, which is never repeated", "Take it off")]
    [InlineData(nameof(Invalid.NoTime), "its limit is 0 ms", "1 ms or more")]
    [InlineData(nameof(Invalid.NoName), "names no pipeline", "AddResiliencePipeline")]
    public void Invalid_setting_is_a_problem(string method, string cause, string fix) => AssertRefused(ProblemsOf<Invalid>(), method, cause, fix);

    [Theory]
    [InlineData(nameof(Unfit.RetriedStream), "a stream", "Return a list")]
    [InlineData(nameof(Unfit.RetriedIterator), "a stream", "Return a list")]
    [InlineData(nameof(Unfit.LimitedStream), "a stream", "Return a list")]
    [InlineData(nameof(Unfit.PipedStream), "a stream", "Return a list")]
    [InlineData(nameof(Unfit.Query), "a query", "Run the query")]
    [InlineData(nameof(Unfit.Read), "'rest' is a ref struct passed by ref", "by value")]
    [InlineData(nameof(Unfit.NoToken), "takes no CancellationToken", "Add that parameter and pass it on, or take the marker off.")]
    [InlineData(nameof(Unfit.Text), "not of the pipeline's type", "of its own type")]
    public void Method_that_cannot_have_the_marker_is_a_problem(string method, string cause, string fix) =>
        AssertRefused(ProblemsOf<Unfit>(), method, cause, fix);

    [Fact]
    public void Marker_on_a_class_is_a_problem_on_each_method_that_cannot_have_it()
    {
        var problems = ProblemsOf<Mixed>();

        AssertRefused(problems, nameof(Mixed.NoToken), "takes no CancellationToken", "or put [NoIntercept] on the method.");
        Assert.Single(problems);
    }

    [Fact]
    public async Task Rule_skips_such_methods_only_if_it_says_so()
    {
        static RuleBuilder<ScannedClass> Limit(InterceptionOptions options) => options.ForClassesAssignableTo<Unmarked>().Append(new TimeoutAttribute(500));

        AssertRefused(ProblemsOf<Unmarked>(configure: options => Limit(options)), nameof(Unmarked.NoToken), "CancellationToken", "SkipUnsupported()");
        await using var app = Start<Unmarked>(configure: options => Limit(options).SkipUnsupported());
        Assert.True(app.Get<Unmarked>().CanBeStopped(CancellationToken.None));
    }

    [Fact]
    public void Unknown_pipeline_is_a_problem_with_or_without_others()
    {
        AssertRefused(ProblemsOf<Piped>(), nameof(Piped.Get), "no pipeline named \"payments\"", "AddResiliencePipeline(\"payments\", ...)");
        AssertRefused(ProblemsOf<Piped>(services => services.AddResiliencePipeline("Payments", _ => { })), nameof(Piped.Get), "no pipeline", "Register");
    }

    [Fact]
    public void Pipeline_with_invalid_options_is_a_problem()
    {
        var problems = ProblemsOf<Piped>(services => services.AddResiliencePipeline("payments", pipeline => pipeline.AddTimeout(TimeSpan.Zero)));

        AssertRefused(problems, nameof(Piped.Get), "ValidationException", "payments");
    }

    [Fact]
    public void Marker_and_pipeline_have_to_agree_on_the_result_type()
    {
        var typed = ProblemsOf<Piped>(services => services.AddResiliencePipeline<string, int>("payments", _ => { }));
        var untyped = ProblemsOf<Typed>(services => services.AddResiliencePipeline("payments", _ => { }));

        AssertRefused(typed, nameof(Piped.Get), "no pipeline", "[Resilience<TResult>(\"payments\")]");
        AssertRefused(untyped, nameof(Typed.Get), "for System.Int32", "use [Resilience(\"payments\")]");
    }

    [Fact]
    public async Task Generic_method_that_is_called_as_a_stream_says_why_it_cannot_be_retried()
    {
        await using var app = Start<Generic>();

        var error = await Assert.ThrowsAsync<InvalidOperationException>(() => app.Get<Generic>().Echo(AsyncEnumerable.Range(1, 2)).ToListAsync().AsTask());

        Assert.Contains("makes it a stream", error.Message);
    }

    public class Invalid
    {
        [Retry(Retries = -1)]
        public int NegativeRetries() => 0;

        [Retry(DelayMilliseconds = -1)]
        public int NegativeDelay() => 0;

        [Retry(DelayMilliseconds = int.MaxValue)]
        public int EndlessDelay() => 0;

        [Retry(On = [typeof(string)])]
        public int NoException() => 0;

        [Retry(On = [null])]
        public int NullType() => 0;

        [Retry(On = [typeof(IsolatedCircuitException)])]
        public int Breaker() => 0;

        [Timeout(0)]
        public int NoTime(CancellationToken token) => 0;

        [Resilience(null)]
        public int NoName() => 0;
    }

    public class Unfit
    {
        [Retry]
        public IAsyncEnumerable<int> RetriedStream() => AsyncEnumerable.Empty<int>();

        [Retry]
        public IEnumerable<int> RetriedIterator()
        {
            yield return 1;
        }

        [Timeout(500)]
        public Task<IAsyncEnumerable<int>> LimitedStream(CancellationToken token) => Task.FromResult(AsyncEnumerable.Empty<int>());

        [Resilience("payments")]
        public IAsyncEnumerable<int> PipedStream() => AsyncEnumerable.Empty<int>();

        [Retry]
        public IQueryable<int> Query() => Array.Empty<int>().AsQueryable();

        [Retry]
        public void Read(ref ReadOnlySpan<byte> rest) => rest = rest[1..];

        [Timeout(500)]
        public Task NoToken() => Task.CompletedTask;

        [Resilience<int>("payments")]
        public string Text() => "";
    }

    [Timeout(500)]
    public class Mixed
    {
        public int WithToken(CancellationToken token) => 0;

        public int NoToken() => 0;

        [NoIntercept]
        public int OptedOut() => 0;
    }

    [Interceptable]
    public class Unmarked
    {
        public bool CanBeStopped(CancellationToken token) => token.CanBeCanceled;

        public int NoToken() => 0;
    }

    public class Piped
    {
        [Resilience("payments")]
        public int Get() => 0;
    }

    public class Typed
    {
        [Resilience<int>("payments")]
        public int Get() => 0;
    }

    public class Generic
    {
        [Retry]
        public T Echo<T>(T value) => value;
    }

    public sealed class OnAutofac() : RefusalTests(ContainerKind.Autofac);

    public sealed class OnMicrosoft() : RefusalTests(ContainerKind.Microsoft);
}
