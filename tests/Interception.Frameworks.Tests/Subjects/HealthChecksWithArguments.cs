using Microsoft.Extensions.Diagnostics.HealthChecks;

namespace Interception.Frameworks.Tests;

public sealed class HealthChecksWithArguments : Usage
{
    protected override void Add(IServiceCollection services) => ForSubject(AddCheck<Marked>, services);

    protected override void Map(WebApplication app) => app.MapHealthChecks("/");

    private static void AddCheck<T>(IServiceCollection services)
        where T : class, IHealthCheck => services.AddHealthChecks().AddTypeActivatedCheck<T>("check", "body");

    public sealed class GuardOnMethod(string note, Visit visit) : IHealthCheck
    {
        [UseGuard<DoorGuard>]
        public Task<HealthCheckResult> CheckHealthAsync(HealthCheckContext context, CancellationToken cancellationToken = default)
        {
            visit.Note(note);
            return Task.FromResult(HealthCheckResult.Healthy());
        }
    }

    [UseGuard<DoorGuard>]
    public sealed class GuardOnClass(string note, Visit visit) : IHealthCheck
    {
        public Task<HealthCheckResult> CheckHealthAsync(HealthCheckContext context, CancellationToken cancellationToken = default)
        {
            visit.Note(note);
            return Task.FromResult(HealthCheckResult.Healthy());
        }
    }

    [WovenInEitherMode]
    public sealed class Marked(string note, Visit visit) : IHealthCheck
    {
        [Traced]
        public Task<HealthCheckResult> CheckHealthAsync(HealthCheckContext context, CancellationToken cancellationToken = default)
        {
            visit.Note(note);
            return Task.FromResult(HealthCheckResult.Healthy());
        }
    }
}
