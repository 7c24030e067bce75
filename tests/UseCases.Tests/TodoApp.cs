using System.Security.Claims;
using Interception;
using Interception.Authorization;
using Interception.Resilience;
using Interception.Testing;
using MediatR;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Mvc.Testing;
using Microsoft.AspNetCore.TestHost;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;

namespace UseCases.Tests;

/// <summary>The sample, on a database of its own, with no waits between attempts.</summary>
internal sealed class TodoApp(Action<IServiceCollection>? replace = null) : WebApplicationFactory<TodoDb>
{
    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory("use-cases-");

    public LogRecorder Log { get; } = new();

    public static ClaimsPrincipal User(string name, params string[] roles) =>
        new(new ClaimsIdentity(
            [new(ClaimTypes.Name, name), .. roles.Select(role => new Claim(ClaimTypes.Role, role))], "Test"));

    // begin-snippet: use-cases-send-as
    public async Task<T> SendAsync<T>(ClaimsPrincipal caller, IRequest<T> request)
    {
        await using var scope = Services.CreateAsyncScope();
        using (CurrentCaller.RunAs(caller))
        {
            return await scope.ServiceProvider.GetRequiredService<ISender>().Send(request);
        }
    }
    // end-snippet

    public override async ValueTask DisposeAsync()
    {
        await base.DisposeAsync();
        if (Directory.Exists(_folder.FullName))
        {
            _folder.Delete(recursive: true);
        }
    }

    protected override void ConfigureWebHost(IWebHostBuilder builder)
    {
        builder.UseSetting(
            "ConnectionStrings:Todos", $"Data Source={Path.Combine(_folder.FullName, "todos.db")};Pooling=false");
        builder.ConfigureLogging(logging => logging.ClearProviders().AddProvider(Log));

        // begin-snippet: use-cases-no-waits
        builder.ConfigureTestServices(services => services.ConfigureInterception(options =>
            options.Override<RetryAttribute>(retry => retry.DelayMilliseconds = 0)));
        // end-snippet

        builder.ConfigureTestServices(services => replace?.Invoke(services));
    }
}
