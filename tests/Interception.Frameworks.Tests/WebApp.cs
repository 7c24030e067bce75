using Interception.DependencyInjection;
using Microsoft.AspNetCore.Hosting;
using Microsoft.Extensions.Logging;

namespace Interception.Frameworks.Tests;

/// <summary>This assembly as an app on Kestrel, on a free loopback port.</summary>
internal sealed class WebApp : IAsyncDisposable
{
    private readonly Journal _journal = new();
    private readonly LogRecorder _log = new();
    private WebApplication? _app;

    public static TimeSpan Patience { get; } = TimeSpan.FromSeconds(30);

    /// <summary>False for an app that makes no call of the library.</summary>
    public bool IsSetUp { get; init; } = true;

    public Door Door { get; init; } = new(IsOpen: true);

    public Action<InterceptionOptions>? Rules { get; init; }

    public Action<IServiceCollection>? Add { get; init; }

    public Action<ContainerBuilder>? Register { get; init; }

    public Action<WebApplication>? Map { get; init; }

    public HttpClient Client { get; } = new(new SocketsHttpHandler { UseProxy = false });

    public IServiceProvider Services => _app!.Services;

    public string[] Notes => [.. _journal.Entries.Select(entry => entry.Split('@')[0])];

    /// <summary>The different scopes in which the notes were made.</summary>
    public string[] Scopes => [.. _journal.Entries.Select(entry => entry.Split('@')[1]).Distinct()];

    public string[] Warnings => [.. _log.Entries.Where(entry => entry is { Category: "Interception", Level: LogLevel.Warning }).Select(entry => entry.Message)];

    public IEnumerable<Exception> LoggedErrors => _log.Entries.Select(entry => entry.Exception?.GetBaseException()).OfType<Exception>();

    public async Task<WebApp> StartAsync()
    {
        var builder = WebApplication.CreateEmptyBuilder(new() { ApplicationName = typeof(WebApp).Assembly.GetName().Name });
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => kestrel.Listen(IPAddress.Loopback, 0));
        builder.Logging.AddProvider(_log);
        builder.Services.AddRouting().AddSingleton(_journal).AddSingleton(Door).AddScoped<Visit>();
        if (IsSetUp && Register is null && Mode.PrefersMicrosoft)
        {
            builder.AddInterception(Rules);
        }
        else if (IsSetUp)
        {
            builder.Host.UseInterception(Rules).ConfigureContainer<ContainerBuilder>((_, container) => Register?.Invoke(container));
        }

        Add?.Invoke(builder.Services);
        _app = builder.Build();
        Map?.Invoke(_app);
        await _app.StartAsync();
        Client.BaseAddress = new(_app.Urls.Single());
        return this;
    }

    /// <summary>The problems that keep the app from starting.</summary>
    public async Task<IReadOnlyList<InterceptionProblem>> ProblemsAsync()
    {
        await using var app = this;
        return Assert.IsType<InterceptionException>((await Assert.ThrowsAnyAsync<Exception>(StartAsync)).GetBaseException()).Problems;
    }

    public async Task<HttpStatusCode> GetAsync(string path)
    {
        using var response = await Client.GetAsync(path);
        return response.StatusCode;
    }

    public async ValueTask DisposeAsync()
    {
        Client.Dispose();
        if (_app is not null)
        {
            await _app.StopAsync();
            await _app.DisposeAsync();
        }
    }
}
