using FastEndpoints;

namespace Interception.Frameworks.Tests;

public sealed class FastEndpoint : Usage
{
    public static void AddOnly(Type endpoint, IServiceCollection services) => services.AddFastEndpoints(options =>
    {
        options.DisableAutoDiscovery = true;
        options.Assemblies = [endpoint.Assembly];
        options.Filter = type => type == endpoint;
    });

    protected override void Add(IServiceCollection services) => AddOnly(Subject, services);

    protected override void Map(WebApplication app) => app.UseFastEndpoints();

    public sealed class GuardOnMethod(Visit visit) : EndpointWithoutRequest
    {
        public override void Configure()
        {
            Get("/");
            AllowAnonymous();
        }

        [UseGuard<DoorGuard>]
        public override Task HandleAsync(CancellationToken ct) => Send.OkAsync(visit.Note("body"), ct);
    }

    [UseGuard<DoorGuard>]
    public sealed class GuardOnClass(Visit visit) : EndpointWithoutRequest
    {
        public override void Configure()
        {
            Get("/");
            AllowAnonymous();
        }

        public override Task HandleAsync(CancellationToken ct) => Send.OkAsync(visit.Note("body"), ct);
    }

    [WovenInEitherMode]
    public sealed class Marked(Visit visit) : EndpointWithoutRequest
    {
        public override void Configure()
        {
            Get("/");
            AllowAnonymous();
        }

        [Traced]
        public override Task HandleAsync(CancellationToken ct) => Send.OkAsync(visit.Note("body"), ct);
    }
}
