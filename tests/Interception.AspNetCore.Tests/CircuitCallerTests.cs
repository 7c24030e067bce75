using System.Security.Claims;
using Interception.Authorization;
using Microsoft.AspNetCore.Components.Authorization;
using Microsoft.AspNetCore.Components.Server.Circuits;
using Microsoft.AspNetCore.DataProtection;
using Microsoft.AspNetCore.SignalR.Client;
using Microsoft.AspNetCore.SignalR.Protocol;
using Microsoft.Extensions.DependencyInjection.Extensions;

namespace Interception.AspNetCore.Tests;

/// <summary>Opens a real Blazor circuit, with the messages that the browser's script sends.</summary>
public class CircuitCallerTests
{
    [RequireAuthorization(Roles = "admin")]
    public class Settings
    {
        public string Read() => "allowed";
    }

    public sealed class SharedSettings : Settings;

    /// <summary>
    /// Stands for the components of a circuit: calls a scoped service and a singleton, before and after a sign-out.
    /// </summary>
    public sealed class Visit(
        Settings scoped, SharedSettings singleton, AuthenticationStateProvider users, TaskCompletionSource<string[]> seen)
        : CircuitHandler
    {
        public override Func<CircuitInboundActivityContext, Task> CreateInboundActivityHandler(
            Func<CircuitInboundActivityContext, Task> next) => async activity =>
            {
                string[] signedIn = [Try(scoped), Try(singleton), await OutsideAnyEvent(() => Try(scoped))];
                var nobody = new AuthenticationState(new ClaimsPrincipal(new ClaimsIdentity()));
                ((IHostEnvironmentAuthenticationStateProvider)users).SetAuthenticationState(Task.FromResult(nobody));
                seen.TrySetResult([.. signedIn, Try(scoped), Try(singleton)]);
                await next(activity);
            };

        // As a timer does.
        private static Task<string> OutsideAnyEvent(Func<string> call)
        {
            using (ExecutionContext.SuppressFlow())
            {
                return Task.Run(call);
            }
        }

        private static string Try(Settings settings) => Record.Exception(settings.Read)?.GetType().Name ?? "allowed";
    }

    [Theory]
    [InlineData(Calls.UseInterception)]
    [InlineData(Calls.OnMicrosoftsContainer)]
    public async Task In_a_circuit_the_caller_is_whoever_is_signed_in_now_and_elsewhere_the_requests_user(Calls calls)
    {
        var seen = new TaskCompletionSource<string[]>(TaskCreationOptions.RunContinuationsAsynchronously);
        await using var app = await new TestApp
        {
            Calls = calls,
            HasMvc = false,
            Add = services =>
            {
                TestApp.AddUsers(services);
                services.AddAuthorization().AddSingleton(seen).AddScoped<Settings>().AddSingleton<SharedSettings>()
                    .AddScoped<CircuitHandler, Visit>();
                services.AddRazorComponents().AddInteractiveServerComponents();
                services.AddDataProtection().UseEphemeralDataProtectionProvider();
            },
            Map = web =>
            {
                web.MapBlazorHub();
                web.MapGet("/", (Settings settings) => settings.Read());
            },
        }.StartAsync();

        var address = app.Client.BaseAddress!;
        var client = new HubConnectionBuilder().WithUrl(new Uri(address, "_blazor"), options =>
        {
            options.Headers["X-Roles"] = "admin";
            options.Proxy = new WebProxy();
        });
        client.Services.RemoveAll<IHubProtocol>()
            .AddSingleton(app.Services.GetServices<IHubProtocol>().Single(found => found.Name == "blazorpack"));
        await using var hub = client.Build();
        await hub.StartAsync();
        Assert.NotNull(await hub.InvokeAsync<string>("StartCircuit", $"{address}", $"{address}", "[]", ""));
        await hub.SendAsync("UpdateRootComponents", """{"batchId":1,"operations":[]}""", "");

        const string Refused = nameof(GuardRefusedException);
        Assert.Equal(
            ["allowed", "allowed", "allowed", Refused, Refused], await seen.Task.WaitAsync(TimeSpan.FromSeconds(30)));
        Assert.Equal((200, 401), ((await app.GetAsync("/", roles: "admin")).Status, (await app.GetAsync("/")).Status));
    }
}
