using Autofac;
using Microsoft.AspNetCore.Mvc;
using Microsoft.EntityFrameworkCore;
using Scalar.AspNetCore;
using ShopApi;
using ShopApi.Features.Keys;

// begin-snippet: web-setup
var builder = WebApplication.CreateBuilder(args);
builder.Host.UseInterception(options =>
{
    options.ForMethods(m => m.Class.Type.IsSubclassOf(typeof(ControllerBase)) && !m.Metadata.Has<PublicAttribute>())
        .Append(new UseGuardAttribute<ApiKeyGuard>());
    options.DocumentAuthResponses();
});
builder.Services.AddControllers().AddInterception();
builder.Host.ConfigureContainer<ContainerBuilder>(container => container.RegisterModule<ShopModule>());
// end-snippet

builder.Host.ConfigureContainer<ContainerBuilder>(container => container.RegisterDatabase(db => db.UseSqlite(builder.Configuration.GetConnectionString("Shop"))));
builder.Services.AddHybridCache();
builder.Services.AddOpenApi(ApiKeyDocument.Describe);

var app = builder.Build();
app.MapControllers();
app.MapOpenApi();
app.MapScalarApiReference(scalar => scalar.DisableDefaultFonts().DisableTelemetry().DisableAgent().HideDeveloperTools().AddPreferredSecuritySchemes(ApiKeyDocument.Scheme));
app.MapGet("/", () => Results.Redirect("/scalar")).ExcludeFromDescription();
app.Run();
