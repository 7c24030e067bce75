using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Infrastructure;

namespace Interception.EntityFrameworkCore;

/// <summary>Turns event trackers on for a context that is not registered with <c>RegisterDatabase</c>.</summary>
public static class EventTrackerExtensions
{
    /// <summary>
    /// Runs the container's event trackers whenever a context with these options saves. A second call changes nothing.
    /// </summary>
    /// <param name="options">
    /// The context's options. Add other interceptors first, and the hooks see what those did.
    /// </param>
    /// <param name="services">The context's scope, which the trackers are resolved from.</param>
    /// <exception cref="ArgumentException">
    /// <paramref name="services"/> is not a scope of a container with interception.
    /// </exception>
    public static DbContextOptionsBuilder UseEventTrackers(
        this DbContextOptionsBuilder options, IServiceProvider services)
    {
        ArgumentNullException.ThrowIfNull(options);
        ArgumentNullException.ThrowIfNull(services);
        var scope = IScopeAdapter.Of(services) ?? throw new ArgumentException(
            "Event trackers are found in a container with interception, "
                + "and this service provider is not one of its scopes. "
            + "Call RegisterInterception on Autofac's builder, or UseInterception or AddInterception on the host's.",
            nameof(services));
        var installed = options.Options.FindExtension<CoreOptionsExtension>()?.Interceptors ?? [];
        if (installed.OfType<TrackerInterceptor>().Any())
        {
            return options;
        }

        // GuessingHooks and HookSqlInterceptor serve only the hooks that declare no FailedSave mode.
        var hasScope = !AreSingleton(options.Options, scope);
        var trackers = new TrackerInterceptor(TrackerTable.Of(scope.Container), scope, hasScope, GuessingHooks.Of);
        return options.AddInterceptors(trackers, HookSqlInterceptor.Instance);
    }

    /// <inheritdoc cref="UseEventTrackers(DbContextOptionsBuilder, IServiceProvider)"/>
    public static DbContextOptionsBuilder<TContext> UseEventTrackers<TContext>(
        this DbContextOptionsBuilder<TContext> options, IServiceProvider services)
        where TContext : DbContext =>
            (DbContextOptionsBuilder<TContext>)UseEventTrackers((DbContextOptionsBuilder)options, services);

    private static bool AreSingleton(DbContextOptions options, IScopeAdapter scope) =>
        scope.IsRoot && scope.Container.Adapter.Find(options.GetType()) is { Lifetime: Lifetime.Singleton };
}
