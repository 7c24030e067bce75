// prints: attempt 3
using Interception;
using Interception.Resilience;

using var http = new HttpClient(new Flaky()) { BaseAddress = new("http://127.0.0.1") };
Console.WriteLine(await Proxy.Create<Rates>(http).GetAsync("EUR", CancellationToken.None));

// block: docs/resilience.md 1

/// <summary>Fails, then hangs, then answers. It sends nothing.</summary>
internal sealed class Flaky : HttpMessageHandler
{
    private int _attempts;

    protected override async Task<HttpResponseMessage> SendAsync(HttpRequestMessage request, CancellationToken cancellationToken)
    {
        await Task.Delay(++_attempts == 2 ? Timeout.Infinite : 0, cancellationToken);
        return _attempts == 1 ? throw new HttpRequestException() : new() { Content = new StringContent($"attempt {_attempts}") };
    }
}
