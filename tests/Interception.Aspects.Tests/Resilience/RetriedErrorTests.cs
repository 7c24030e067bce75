using System.ComponentModel.DataAnnotations;
using System.Transactions;
using Interception.Resilience;
using Polly.CircuitBreaker;
using Polly.Timeout;

namespace Interception.Aspects.Tests.Resilience;

public abstract class RetriedErrorTests(ContainerKind kind) : WithRemote(kind)
{
    private static readonly CancellationToken Fired = new(canceled: true);

    private static readonly Dictionary<string, Exception> Errors = new()
    {
        ["io"] = new IOException(),
        ["subclass of io"] = new FileNotFoundException(),
        ["wrapped io"] = new AggregateException(new IOException()),
        ["other"] = new InvalidOperationException(),
        ["argument"] = new ArgumentNullException("id"),
        ["rejected argument"] = new ArgumentRejectedException("id", "It is odd."),
        ["open breaker"] = new BrokenCircuitException(),
        ["isolated breaker"] = new IsolatedCircuitException(),
        ["wrapped open breaker"] = new AggregateException(new BrokenCircuitException()),
        ["cancellation"] = new OperationCanceledException(),
        ["another token"] = new OperationCanceledException(Fired),
        ["http time-out"] = new TaskCanceledException("", new TimeoutException()),
        ["Polly's time-out"] = new TimeoutRejectedException(),
        ["annotations"] = new ValidationException(),
        ["fluent validation"] = new global::FluentValidation.ValidationException("It is odd."),
        ["doubt"] = new TransactionInDoubtException(),
        ["wrapped doubt"] = new InvalidOperationException("It failed.", new TransactionInDoubtException()),
    };

    [Theory]
    [InlineData("other", 2)]
    [InlineData("http time-out", 2)]
    [InlineData("argument", 1)]
    [InlineData("rejected argument", 1)]
    [InlineData("open breaker", 1)]
    [InlineData("isolated breaker", 1)]
    [InlineData("wrapped open breaker", 1)]
    [InlineData("cancellation", 1)]
    [InlineData("another token", 1)]
    [InlineData("annotations", 1)]
    [InlineData("fluent validation", 1)]
    [InlineData("doubt", 1)]
    [InlineData("wrapped doubt", 1)]
    public async Task Only_errors_that_may_pass_are_repeated(string error, int attempts)
    {
        Assert.Equal(attempts, await AttemptsAsync(error, client => client.Any()));
        Assert.Equal(attempts, await AttemptsAsync(error, client => client.OnException()));
    }

    [Theory]
    [InlineData("io", 2)]
    [InlineData("subclass of io", 2)]
    [InlineData("wrapped io", 2)]
    [InlineData("http time-out", 2)]
    [InlineData("argument", 2)]
    [InlineData("rejected argument", 1)]
    [InlineData("other", 1)]
    [InlineData("Polly's time-out", 2)]
    public async Task Only_listed_errors_are_repeated(string error, int attempts) =>
        Assert.Equal(attempts, await AttemptsAsync(error, client => client.OnListed()));

    [Theory]
    [InlineData("annotations")]
    [InlineData("fluent validation")]
    [InlineData("doubt")]
    [InlineData("wrapped doubt")]
    public async Task Error_that_has_to_be_named_is_repeated_when_it_is(string error) =>
        Assert.Equal(2, await AttemptsAsync(error, client => client.OnNamed()));

    [Theory]
    [InlineData("io", 2)]
    [InlineData("subclass of io", 1)]
    [InlineData("http time-out", 1)]
    [InlineData("Polly's time-out", 1)]
    public async Task Excepted_errors_are_not_repeated(string error, int attempts) =>
        Assert.Equal(attempts, await AttemptsAsync(error, client => client.Excepting()));

    [Fact]
    public void Except_that_makes_no_sense_is_refused()
    {
        var problems = ProblemsOf<Contradicting>();

        AssertRefused(problems, nameof(Contradicting.NoError), "Except lists String, which cannot be thrown", "derive from Exception");
        AssertRefused(problems, nameof(Contradicting.NothingLeft), "takes all of it out again with IOException", "Take one of the two off");
    }

    [Fact]
    public async Task Time_out_of_the_standard_resilience_handler_counts_as_a_TimeoutException()
    {
        await using var app = Start<Client>(services => services.AddSingleton(TimeProvider.System).AddHttpClient("slow")
            .ConfigurePrimaryHttpMessageHandler(() => new Silent(Remote))
            .AddStandardResilienceHandler(options =>
            {
                options.AttemptTimeout.Timeout = TimeSpan.FromMilliseconds(10);
                options.Retry.ShouldHandle = _ => new(false);
            }));
        using var http = app.Get<IHttpClientFactory>().CreateClient("slow");

        await Assert.ThrowsAsync<TimeoutRejectedException>(() => app.Get<Client>().FetchOnTimeoutAsync(http));

        Assert.Equal(2, app.Notes.Length);
    }

    [Fact]
    public async Task Method_that_has_timed_itself_out_is_repeated() =>
        Assert.Equal(2, await AttemptsAsync("another token", client => client.WithToken(CancellationToken.None)));

    [Fact]
    public async Task Real_time_out_of_an_HttpClient_is_repeated()
    {
        await using var app = Start<Client>();
        using var http = new HttpClient(new Silent(Remote)) { Timeout = TimeSpan.FromMilliseconds(1) };

        var error = await Assert.ThrowsAsync<TaskCanceledException>(() => app.Get<Client>().FetchAsync(http));

        Assert.IsType<TimeoutException>(error.InnerException);
        Assert.Equal(2, Remote.Calls);
    }

    [Fact]
    public async Task Refusal_by_the_guard_of_a_service_further_in_is_not_repeated()
    {
        await using var app = Start<Client>(services => services.AddTransient<Vault>());

        Assert.Throws<GuardRefusedException>(() => app.Get<Client>().Open(app.Get<Vault>()));
        Assert.Equal(1, Remote.Calls);
    }

    private async Task<int> AttemptsAsync(string error, Action<Client> call)
    {
        await using var app = Start<Client>();
        var before = Remote.Calls;
        Remote.FailAlways(Errors[error]);

        Assert.Same(Errors[error], Record.Exception(() => call(app.Get<Client>())));
        return Remote.Calls - before;
    }

    [Retry(Retries = 1, DelayMilliseconds = 0)]
    public class Client(Remote remote)
    {
        public void Any() => remote.Call();

        public void WithToken(CancellationToken token) => remote.Call();

        public Task<string> FetchAsync(HttpClient http) => http.GetStringAsync("http://localhost/");

        public void Open(Vault vault) => vault.Open(remote.Call());

        [Retry(Retries = 1, DelayMilliseconds = 0, On = [typeof(Exception)])]
        public void OnException() => remote.Call();

        [Retry(Retries = 1, DelayMilliseconds = 0, On = [typeof(IOException), typeof(TimeoutException), typeof(ArgumentException)])]
        public void OnListed() => remote.Call();

        [Retry(Retries = 1, DelayMilliseconds = 0, On =
            [typeof(ValidationException), typeof(global::FluentValidation.ValidationException),
                typeof(TransactionInDoubtException)])]
        public void OnNamed() => remote.Call();

        [Retry(Retries = 1, DelayMilliseconds = 0, Except = [typeof(FileNotFoundException), typeof(TimeoutException)])]
        public void Excepting() => remote.Call();

        [Retry(Retries = 1, DelayMilliseconds = 0, On = [typeof(HttpRequestException), typeof(TimeoutException)]), Noted]
        public Task<string> FetchOnTimeoutAsync(HttpClient http) => http.GetStringAsync("http://localhost/");
    }

    public class Contradicting(Remote remote)
    {
        [Retry(Except = [typeof(string)])]
        public void NoError() => remote.Call();

        [Retry(On = [typeof(FileNotFoundException)], Except = [typeof(IOException)])]
        public void NothingLeft() => remote.Call();
    }

    public class Vault
    {
        [UseGuard<Nobody>]
        public int Open(int key) => key;
    }

    public sealed class Nobody : IGuard
    {
        public ValueTask<bool> CanActivateAsync(GuardContext context) => new(false);
    }

    /// <summary>Stands in for the network, and never answers.</summary>
    private sealed class Silent(Remote remote) : HttpMessageHandler
    {
        protected override Task<HttpResponseMessage> SendAsync(HttpRequestMessage request, CancellationToken cancellationToken)
        {
            remote.Call();
            return new TaskCompletionSource<HttpResponseMessage>().Task.WaitAsync(cancellationToken);
        }
    }

    public sealed class OnAutofac() : RetriedErrorTests(ContainerKind.Autofac);

    public sealed class OnMicrosoft() : RetriedErrorTests(ContainerKind.Microsoft);
}
