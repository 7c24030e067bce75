using Interception;
using Interception.DependencyInjection;
using RuledApp;

var builder = WebApplication.CreateBuilder(args);
builder.AddInterception(options => options.ForClassesAssignableTo<Vault>().Append(new UseGuardAttribute<Refuses>()));
builder.Services.AddSingleton<Vault>().AddSingleton<Desk>();

var app = builder.Build();
app.MapGet("/", (Vault vault) => vault.Open());
app.Run();
