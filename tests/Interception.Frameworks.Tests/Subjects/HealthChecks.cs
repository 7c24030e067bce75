using Microsoft.Extensions.Diagnostics.HealthChecks;

namespace Interception.Frameworks.Tests;

public sealed class HealthChecks : Usage
{
    protected override void Add(IServiceCollection services) => ForSubject(AddCheck<Marked>, services);

    protected override void Map(WebApplication app) => app.MapHealthChecks("/");

    private static void AddCheck<T>(IServiceCollection services)
        where T : class, IHealthCheck => services.AddHealthChecks().AddCheck<T>("check");

    public sealed class GuardOnMethod(Visit visit) : IHealthCheck
    {
        [UseGuard<DoorGuard>]
        public Task<HealthCheckResult> CheckHealthAsync(HealthCheckContext context, CancellationToken cancellationToken = default)
        {
            visit.Note("body");
            return Task.FromResult(HealthCheckResult.Healthy());
        }
    }

    [UseGuard<DoorGuard>]
    public sealed class GuardOnClass(Visit visit) : IHealthCheck
    {
        public Task<HealthCheckResult> CheckHealthAsync(HealthCheckContext context, CancellationToken cancellationToken = default)
        {
            visit.Note("body");
            return Task.FromResult(HealthCheckResult.Healthy());
        }
    }

    [WovenInEitherMode]
    public sealed class Marked(Visit visit) : IHealthCheck
    {
        [Traced]
        public Task<HealthCheckResult> CheckHealthAsync(HealthCheckContext context, CancellationToken cancellationToken = default)
        {
            visit.Note("body");
            return Task.FromResult(HealthCheckResult.Healthy());
        }
    }
}
