namespace Interception;

/// <summary>A kind of class that ASP.NET Core constructs.</summary>
/// <param name="Name">What users call it.</param>
/// <param name="Sign">The base class, interface or attribute by which it is known.</param>
internal sealed record FrameworkKind(string Name, string Sign)
{
    public const string MoveIt = "Move the marked work into a service, and inject that";

    private static readonly FrameworkKind Middleware =
        new("middleware", "Microsoft.AspNetCore.Http.RequestDelegate")
        {
            Fix = "Have it implement IMiddleware, and register it",
        };

    private static readonly FrameworkKind ViewComponent = new(
        "view component", "Microsoft.AspNetCore.Mvc.ViewComponentAttribute")
    {
        Activator = "ServiceBasedViewComponentActivator",
        Fix = "Call AddViewComponentsAsServices()",
    };

    public static FrameworkKind Filter { get; } = new("filter", "Microsoft.AspNetCore.Mvc.Filters.IFilterMetadata")
    {
        Fix = "Register it as itself, and use it through [ServiceFilter] or Filters.AddService",
    };

    public static FrameworkKind Page { get; } = new(
        "page model", "Microsoft.AspNetCore.Mvc.RazorPages.Infrastructure.PageModelAttribute")
    {
        Activator = "ServiceBasedPageModelActivatorProvider",
        IsEntryPoint = true,

        // That activator constructs no page model by itself, marked or not.
        Fix = "Call services.AddSingleton<IPageModelActivatorProvider, ServiceBasedPageModelActivatorProvider>(), "
            + "and register every page model of the app as itself, with AddTransient. A guard goes on the handlers, "
            + "and not on the class",
    };

    public static FrameworkKind Component { get; } =
        new("Razor component", "Microsoft.AspNetCore.Components.IComponent");

    private static FrameworkKind[] All { get; } =
    [
        new("hub", "Microsoft.AspNetCore.SignalR.Hub") { IsAskedFor = true, IsEntryPoint = true },
        new("gRPC service", "Grpc.Core.BindServiceMethodAttribute") { IsAskedFor = true, IsEntryPoint = true },
        new("connection handler", "Microsoft.AspNetCore.Connections.ConnectionHandler")
        {
            IsAskedFor = true,
            IsEntryPoint = true,
        },
        new("hub filter", "Microsoft.AspNetCore.SignalR.IHubFilter") { IsAskedFor = true },
        new("gRPC interceptor", "Grpc.Core.Interceptors.Interceptor") { IsAskedFor = true },
        new("health check", "Microsoft.Extensions.Diagnostics.HealthChecks.IHealthCheck") { IsAskedFor = true },
        new("authentication handler", "Microsoft.AspNetCore.Authentication.IAuthenticationHandler")
        {
            IsAskedFor = true,
        },
        Page,
        new("tag helper", "Microsoft.AspNetCore.Razor.TagHelpers.ITagHelper")
        {
            Activator = "ServiceBasedTagHelperActivator",
            Fix = "Call AddTagHelpersAsServices()",
        },
        ViewComponent,
        new("Razor view", "Microsoft.AspNetCore.Mvc.Razor.IRazorPage") { IsMadeWithNew = true },
        Component,
        new("endpoint filter", "Microsoft.AspNetCore.Http.IEndpointFilter"),
        new("model binder", "Microsoft.AspNetCore.Mvc.ModelBinding.IModelBinder"),
        new("route constraint", "Microsoft.AspNetCore.Routing.IParameterPolicy"),
        Filter,
    ];

    /// <summary>Whether the framework asks the container for it, before it constructs one itself.</summary>
    public bool IsAskedFor { get; private init; }

    /// <summary>The framework's class that takes it from the container, if the app puts that to work.</summary>
    public string? Activator { get; private init; }

    /// <summary>
    /// Whether the framework constructs it without the container's services, so that weaving does not help.
    /// </summary>
    public bool IsMadeWithNew { get; private init; }

    /// <summary>Whether calls from outside come in through it.</summary>
    public bool IsEntryPoint { get; private init; }

    public string Fix { get; private init; } = MoveIt;

    /// <summary>Null for a controller, and for a class that the framework has no use for.</summary>
    public static FrameworkKind? Of(Type type)
    {
        try
        {
            var isApplications = type is { IsClass: true, IsAbstract: false }
                && !Framework.Owns(type)
                && !Framework.IsThisLibrary(type);
            return isApplications ? Find(type) : null;
        }
        catch (Exception failure) when (AssemblyTypes.IsLoadFailure(failure))
        {
            return null;
        }
    }

    private static FrameworkKind? Find(Type type)
    {
        var signs = Types.Levels(type)
            .Select(sign => sign.FullName)
            .Concat(Types.AttributeNamesOf(type))
            .ToHashSet();

        // A controller may be a filter too, but has checks of its own.
        if (signs.Contains(Controllers.ControllerAttribute))
        {
            return null;
        }

        return Array.Find(All, kind => signs.Contains(kind.Sign)) ?? FindByConvention(type);
    }

    // View components and middleware need no base class or interface.
    private static FrameworkKind? FindByConvention(Type type)
    {
        if (!Array.Exists(type.GetMethods(), method => method.Name is "Invoke" or "InvokeAsync"))
        {
            return null;
        }

        if (type.Name.EndsWith("ViewComponent", StringComparison.Ordinal))
        {
            return ViewComponent;
        }

        var parameters = type.GetConstructors().SelectMany(constructor => constructor.GetParameters());
        return parameters.Any(parameter => parameter.ParameterType.FullName == Middleware.Sign) ? Middleware : null;
    }
}
