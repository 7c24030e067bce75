using Interception.Resilience;
using Polly;

namespace Interception.Aspects.Tests.Resilience;

public abstract class ResilienceManualTests(ContainerKind kind) : WithRemote(kind)
{
    [Fact]
    public async Task Rate_is_fetched_again_after_a_time_out()
    {
        await using var app = Start<Rates>(services => services.AddSingleton(_ => new HttpClient(new Bank(Remote)) { BaseAddress = new("http://localhost") }));

        var call = app.Get<Rates>().GetAsync("EUR", CancellationToken.None);
        await Clock.ElapseAsync();

        // The wait before the retry is shorter than an attempt's limit, and may be nothing.
        if (await Clock.NextWaitAsync() is { TotalMilliseconds: < 500 } wait)
        {
            Clock.Advance(wait);
        }

        Assert.Equal("1.08", await call);
    }

    [Fact]
    public async Task Payment_runs_in_its_pipeline()
    {
        await using var app = Start<Payments>(services =>
        {
            // begin-snippet: resilience-register
            services.AddResiliencePipeline("payments", pipeline => pipeline
                .AddCircuitBreaker(new())
                .AddTimeout(TimeSpan.FromSeconds(10)));
            // end-snippet
            services.AddSingleton(_ => new HttpClient(new Bank(Remote)) { BaseAddress = new("http://localhost") });
        });

        var call = app.Get<Payments>().ChargeAsync(1, CancellationToken.None);
        Clock.Advance(TimeSpan.FromSeconds(10));

        await Assert.ThrowsAsync<Polly.Timeout.TimeoutRejectedException>(() => call);
    }

    // begin-snippet: resilience-retry
    public class Rates(HttpClient http)
    {
        [Retry(Retries = 3, On = [typeof(HttpRequestException), typeof(TimeoutException)])]
        [Timeout(500)]
        public Task<string> GetAsync(string currency, CancellationToken token) => http.GetStringAsync($"rates/{currency}", token);
    }
    // end-snippet

    // begin-snippet: resilience-pipeline
    public class Payments(HttpClient http)
    {
        [Resilience("payments")]
        public Task ChargeAsync(int order, CancellationToken token) => http.PostAsync($"charges/{order}", null, token);
    }
    // end-snippet

    /// <summary>Stands in for the network, and never answers the first request.</summary>
    private sealed class Bank(Remote remote) : HttpMessageHandler
    {
        protected override async Task<HttpResponseMessage> SendAsync(HttpRequestMessage request, CancellationToken cancellationToken)
        {
            await Task.Delay(remote.Call() == 1 ? Clock.Patience : TimeSpan.Zero, cancellationToken);
            return new() { Content = new StringContent("1.08") };
        }
    }

    public sealed class OnAutofac() : ResilienceManualTests(ContainerKind.Autofac);

    public sealed class OnMicrosoft() : ResilienceManualTests(ContainerKind.Microsoft);
}
