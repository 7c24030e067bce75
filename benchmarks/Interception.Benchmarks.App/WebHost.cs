using System.Net;
using FluentValidation;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Mvc;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using Serilog;
#if MARKED
using Interception.AspNetCore;
using Interception.DependencyInjection;
#endif

namespace App;

/// <summary>A web app with a controller and four common packages, so that the library has references to search.</summary>
internal static class WebHost
{
    /// <summary>Returns once Kestrel has answered a request.</summary>
    public static Func<Type, object> Start(Type[] types, bool onAutofac)
    {
        var builder = WebApplication.CreateBuilder(new WebApplicationOptions { ContentRootPath = AppContext.BaseDirectory });
        builder.WebHost.ConfigureKestrel(kestrel => kestrel.Listen(IPAddress.Loopback, 0));
        builder.Logging.ClearProviders().AddSerilog();
        builder.Services.AddSwaggerGen().AddSingleton<IValidator<string>, InlineValidator<string>>();
        Array.ForEach(types, type => builder.Services.AddTransient(type));
        Choose(builder, builder.Services.AddControllers(), onAutofac);

        var app = builder.Build();
        app.MapControllers();
        app.StartAsync().GetAwaiter().GetResult();
        using var client = new HttpClient(new SocketsHttpHandler { UseProxy = false });
        client.GetStringAsync($"{app.Urls.Single()}/ping").GetAwaiter().GetResult();
        return app.Services.GetRequiredService;
    }

    private static void Choose(WebApplicationBuilder builder, IMvcBuilder mvc, bool onAutofac)
    {
#if MARKED
        mvc.AddInterception();
        _ = onAutofac ? builder.Host.UseInterception() : (object)builder.AddInterception();
#else
        _ = onAutofac ? builder.Host.UseServiceProviderFactory(new Autofac.Extensions.DependencyInjection.AutofacServiceProviderFactory()) : null;
#endif
    }
}

[ApiController]
public sealed class PingController : ControllerBase
{
    [HttpGet("/ping")]
    public string Ping() => Newtonsoft.Json.JsonConvert.ToString(Request.Method);
}
