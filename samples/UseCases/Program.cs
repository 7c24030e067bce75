using Interception.DependencyInjection;
using Microsoft.AspNetCore.Authentication.BearerToken;
using Microsoft.AspNetCore.DataProtection;
using Microsoft.EntityFrameworkCore;
using UseCases;
using UseCases.Application;

var builder = WebApplication.CreateBuilder(args);

// begin-snippet: use-cases-host
builder.AddInterception(options => options.Bind(builder.Configuration.GetSection("Interception")));
builder.Services.AddAuthorizationBuilder().AddPolicy("CanPurge", policy => policy.RequireRole("admin"));
builder.Services.AddScoped<ITodoDb>(services => services.GetRequiredService<TodoDb>());
// end-snippet

builder.Services.AddApplication();
builder.Services.AddDbContext<TodoDb>(db => db.UseSqlite(builder.Configuration.GetConnectionString("Todos")));
builder.Services.AddSingleton<ICalendar, WeekendCalendar>();
builder.Services.AddAuthentication(BearerTokenDefaults.AuthenticationScheme).AddBearerToken();

// The demo's tokens last as long as the process, and no key is written to disk.
builder.Services.AddDataProtection().UseEphemeralDataProtectionProvider();

var app = builder.Build();
using (var scope = app.Services.CreateScope())
{
    scope.ServiceProvider.GetRequiredService<TodoDb>().Database.EnsureCreated();
}

app.MapTodos();
if (app.Environment.IsDevelopment())
{
    app.MapDemoSignIn();
}

app.Run();
