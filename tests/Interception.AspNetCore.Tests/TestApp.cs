using System.Reflection;
using System.Security.Claims;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json.Nodes;
using Autofac.Extensions.DependencyInjection;
using Interception.DependencyInjection;
using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Mvc.ApplicationParts;
using Microsoft.AspNetCore.Mvc.Controllers;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Options;

namespace Interception.AspNetCore.Tests;

/// <summary>Which of the set-up calls an app makes.</summary>
[Flags]
public enum Calls
{
    None = 0,
    UseInterception = 1,
    AddInterception = 2,
    AutofacFactory = 4,
    RegisterInterception = 8,
    OnMicrosoftsContainer = 16,
    Usual = UseInterception | AddInterception,
    OwnFactory = AutofacFactory | RegisterInterception | AddInterception,
}

internal sealed record Reply(int Status, string Text, string? MediaType)
{
    public JsonNode Json => JsonNode.Parse(Text)!;

    public static async Task<Reply> ReadAsync(HttpResponseMessage response) =>
        new((int)response.StatusCode, await response.Content.ReadAsStringAsync(), response.Content.Headers.ContentType?.MediaType);
}

/// <summary>A web app on Kestrel, on a free loopback port, with only the given controllers.</summary>
internal sealed class TestApp(params Type[] controllers) : IAsyncDisposable
{
    private readonly Journal _journal = new();
    private readonly LogRecorder _log = new();
    private WebApplication? _app;

    public Calls Calls { get; init; } = Calls.Usual;

    /// <summary>Whether the framework asks for a marked class that is not in the app's own assembly, which only Autofac can then supply.</summary>
    public bool NeedsSupplyOnDemand { get; init; }

    public bool HasMvc { get; init; } = true;

    /// <summary>By default not this assembly, whose marked middleware and the like would keep every app from starting.</summary>
    public string Name { get; init; } = "Interception.AspNetCore";

    public string Environment { get; init; } = "Production";

    public HttpProtocols Protocols { get; init; } = HttpProtocols.Http1;

    public Action<InterceptionOptions>? Rules { get; init; }

    public Action<IServiceCollection>? Add { get; init; }

    public Action<ContainerBuilder>? Register { get; init; }

    public Action<WebApplication> Map { get; init; } = app => app.MapControllers();

    public HttpClient Client { get; } = new(new SocketsHttpHandler { UseProxy = false });

    public IServiceProvider Services => _app!.Services;

    public string[] Notes => _journal.Entries;

    public LogEntry[] Errors => [.. _log.Entries.Where(entry => entry.Level >= LogLevel.Error)];

    public LogEntry[] Logs => _log.Entries;

    public static void AddUsers(IServiceCollection services) => services
        .AddAuthenticationCore(options => options.AddScheme<HeaderUser>(options.DefaultScheme = "header", null))
        .AddWebEncoders();

    public async Task<TestApp> StartAsync()
    {
        var builder = WebApplication.CreateEmptyBuilder(new() { EnvironmentName = Environment, ApplicationName = Name });
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => kestrel.Listen(IPAddress.Loopback, 0, listen => listen.Protocols = Protocols));
        builder.Logging.AddProvider(_log);
        builder.Services.AddRouting().AddSingleton(_journal);
        ChooseContainer(builder);
        if (HasMvc)
        {
            var mvc = builder.Services.AddControllers().ConfigureApplicationPartManager(parts => parts.FeatureProviders.Add(new Only(controllers)));
            _ = Calls.HasFlag(Calls.AddInterception) ? mvc.AddInterception() : mvc;
        }

        Add?.Invoke(builder.Services);
        _app = builder.Build();
        Map(_app);
        await _app.StartAsync();
        Client.BaseAddress = new(_app.Urls.Single());
        return this;
    }

    /// <summary>The problems that keep the app from starting.</summary>
    public async Task<IReadOnlyList<InterceptionProblem>> ProblemsAsync()
    {
        await using var app = this;
        return (await Assert.ThrowsAsync<InterceptionException>(StartAsync)).Problems;
    }

    public Task<Reply> GetAsync(string path, string? key = null, string? roles = null) => SendAsync(HttpMethod.Get, path, null, key, roles);

    public Task<Reply> PostAsync(string path, string json, string? key = null) => SendAsync(HttpMethod.Post, path, json, key, null);

    public async ValueTask DisposeAsync()
    {
        Client.Dispose();
        await (_app?.DisposeAsync() ?? default);
    }

    private void ChooseContainer(WebApplicationBuilder builder)
    {
        var needsAutofac = Calls.HasFlag(Calls.AutofacFactory) || Register is not null || NeedsSupplyOnDemand;
        var isSwapped = Mode.PrefersMicrosoft && Calls.HasFlag(Calls.UseInterception) && !needsAutofac;
        if (isSwapped || Calls.HasFlag(Calls.OnMicrosoftsContainer))
        {
            builder.AddInterception(Rules);
        }
        else if (Calls.HasFlag(Calls.UseInterception))
        {
            builder.Host.UseInterception(Rules);
        }

        if (Calls.HasFlag(Calls.AutofacFactory))
        {
            builder.Host.UseServiceProviderFactory(new AutofacServiceProviderFactory());
        }

        if (Calls.HasFlag(Calls.RegisterInterception))
        {
            builder.Host.ConfigureContainer<ContainerBuilder>(container => container.RegisterInterception(Rules));
        }

        if (Register is not null)
        {
            builder.Host.ConfigureContainer(Register);
        }
    }

    private async Task<Reply> SendAsync(HttpMethod verb, string path, string? json, string? key, string? roles)
    {
        using var request = new HttpRequestMessage(verb, path) { Content = json is null ? null : new StringContent(json, Encoding.UTF8, "application/json") };
        foreach (var (name, value) in new[] { ("X-Key", key), ("X-Roles", roles) }.Where(header => header.Item2 is not null))
        {
            request.Headers.Add(name, value);
        }

        using var response = await Client.SendAsync(request);
        return await Reply.ReadAsync(response);
    }

    internal sealed class Only(params Type[] types) : IApplicationFeatureProvider<ControllerFeature>
    {
        public void PopulateFeature(IEnumerable<ApplicationPart> parts, ControllerFeature feature)
        {
            feature.Controllers.Clear();
            Array.ForEach(types, type => feature.Controllers.Add(type.GetTypeInfo()));
        }
    }

    private sealed class HeaderUser(IOptionsMonitor<AuthenticationSchemeOptions> options, ILoggerFactory logs, UrlEncoder encoder)
        : AuthenticationHandler<AuthenticationSchemeOptions>(options, logs, encoder)
    {
        protected override Task<AuthenticateResult> HandleAuthenticateAsync() => Task.FromResult(Request.Headers["X-Roles"] is [{ } role]
            ? AuthenticateResult.Success(new(new(new ClaimsIdentity([new(ClaimTypes.Role, role)], "header")), "header"))
            : AuthenticateResult.NoResult());
    }
}
