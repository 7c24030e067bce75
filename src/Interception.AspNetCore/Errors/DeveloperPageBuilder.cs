using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http.Features;

namespace Interception.AspNetCore;

/// <summary>
/// An app's builder that adds a middleware just inside the developer exception page. The page logs every exception as
/// unhandled before it asks its filters, so a refusal has to be answered before it gets there.
/// </summary>
internal sealed class DeveloperPageBuilder(IApplicationBuilder app, Func<HttpContext, RequestDelegate, Task> insidePage)
    : IApplicationBuilder
{
    // UseDeveloperExceptionPage announces its middleware here, for tools that analyse a pipeline.
    private const string NextName = "analysis.NextMiddlewareName";

    private object? _lastName;

    public IServiceProvider ApplicationServices
    {
        get => app.ApplicationServices;
        set => app.ApplicationServices = value;
    }

    public IFeatureCollection ServerFeatures => app.ServerFeatures;

    public IDictionary<string, object?> Properties => app.Properties;

    public IApplicationBuilder Use(Func<RequestDelegate, RequestDelegate> middleware)
    {
        Properties.TryGetValue(NextName, out var name);
        var isPage = name != _lastName && name is "Microsoft.AspNetCore.Diagnostics.DeveloperExceptionPageMiddleware";
        _lastName = name;
        app.Use(middleware);
        if (isPage)
        {
            app.Use(insidePage);
        }

        return this;
    }

    public IApplicationBuilder New() => app.New();

    public RequestDelegate Build() => app.Build();
}
