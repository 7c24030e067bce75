// begin-snippet: microsoft-web
using Interception;
using Interception.DependencyInjection;

var builder = WebApplication.CreateBuilder(args);
builder.AddInterception();
builder.Services.AddScoped<Greeter>();

var app = builder.Build();
app.MapGet("/hello/{name}", (string name, Greeter greeter) => greeter.Greet(name));   // logged
app.MapGet("/secret", (Greeter greeter) => greeter.Secret());                         // 403 without the header
app.Run();

[Log]
internal sealed class Greeter
{
    public string Greet(string name) => $"Hello, {name}";

    [UseGuard<HasDemoKey>]
    public string Secret() => "42";
}

internal sealed class HasDemoKey(IHttpContextAccessor request) : IGuard
{
    public ValueTask<bool> CanActivateAsync(GuardContext context) => new(request.HttpContext?.Request.Headers["X-Api-Key"].ToString() == "demo");
}
// end-snippet
