using System.Diagnostics.CodeAnalysis;
using Autofac;
using Autofac.Core;
using Interception.Autofac;
using Microsoft.EntityFrameworkCore;

namespace Interception.EntityFrameworkCore;

/// <summary>
/// Registers connections. Each gets the models that modules name it for, a <see cref="DbSet{TEntity}"/> service for
/// each of them, and the container's event trackers. Of two registrations with one name, the last counts.
/// </summary>
public static class DatabaseRegistrationExtensions
{
    /// <summary>Registers the default connection, with a <see cref="ModelContext"/> for each scope.</summary>
    /// <param name="builder">The container's builder, or a module's or a child scope's.</param>
    /// <param name="configure">Chooses the provider and the database. It runs for each context.</param>
    [RequiresDynamicCode(Platform.NeedsDynamicCode)]
    [RequiresUnreferencedCode(Platform.NeedsAllCode)]
    public static ContainerBuilder RegisterDatabase(
        this ContainerBuilder builder, Action<DbContextOptionsBuilder> configure) =>
        builder.RegisterDatabase(null, configure);

    /// <summary>Registers a connection, with a <see cref="ModelContext"/> for each scope.</summary>
    /// <param name="builder">The container's builder, or a module's or a child scope's.</param>
    /// <param name="connection">The connection's name, or null for the default one.</param>
    /// <param name="configure">Chooses the provider and the database. It runs for each context.</param>
    [RequiresDynamicCode(Platform.NeedsDynamicCode)]
    [RequiresUnreferencedCode(Platform.NeedsAllCode)]
    public static ContainerBuilder RegisterDatabase(
        this ContainerBuilder builder, string? connection, Action<DbContextOptionsBuilder> configure) =>
        builder.RegisterDatabase(connection, WithoutServices(configure));

    /// <summary>Registers a connection whose options depend on the services of the context's scope.</summary>
    /// <inheritdoc cref="RegisterDatabase(ContainerBuilder, string, Action{DbContextOptionsBuilder})"/>
    [RequiresDynamicCode(Platform.NeedsDynamicCode)]
    [RequiresUnreferencedCode(Platform.NeedsAllCode)]
    public static ContainerBuilder RegisterDatabase(
        this ContainerBuilder builder, string? connection, Action<IServiceProvider, DbContextOptionsBuilder> configure)
    {
        ArgumentNullException.ThrowIfNull(configure);
        var own = new UniqueService();
        Add(builder, new Database(connection, typeof(ModelContext), context => (DbContext)context.ResolveService(own)));
        builder.Register((ILifetimeScope scope) => CreateContext(scope)).As(own).InstancePerLifetimeScope();
        return builder;

        ModelContext CreateContext(ILifetimeScope scope) =>
            new(Complete(Configure<ModelContext>(scope, configure), scope, connection));
    }

    /// <summary>Registers a connection, with a context of your own class for each scope.</summary>
    /// <typeparam name="TContext">
    /// Derives from <see cref="ModelContext"/>, or calls <see cref="AutoModelExtensions.AddAutoModels"/>.
    /// </typeparam>
    /// <inheritdoc cref="RegisterDatabase(ContainerBuilder, string, Action{DbContextOptionsBuilder})"/>
    [RequiresDynamicCode(Platform.NeedsDynamicCode)]
    [RequiresUnreferencedCode(Platform.NeedsAllCode)]
    public static ContainerBuilder RegisterDatabase<TContext>(
        this ContainerBuilder builder, string? connection, Action<DbContextOptionsBuilder> configure)
        where TContext : DbContext => builder.RegisterDatabase<TContext>(connection, WithoutServices(configure));

    /// <summary>
    /// Registers a connection with a context of your own class, whose options depend on the services of its scope.
    /// </summary>
    /// <inheritdoc cref="RegisterDatabase{TContext}(ContainerBuilder, string, Action{DbContextOptionsBuilder})"/>
    [RequiresDynamicCode(Platform.NeedsDynamicCode)]
    [RequiresUnreferencedCode(Platform.NeedsAllCode)]
    public static ContainerBuilder RegisterDatabase<TContext>(
        this ContainerBuilder builder, string? connection, Action<IServiceProvider, DbContextOptionsBuilder> configure)
        where TContext : DbContext
    {
        ArgumentNullException.ThrowIfNull(configure);
        builder.RegisterDatabase<TContext>(connection);
        builder.Register((ILifetimeScope scope) => Configure<TContext>(scope, configure)).InstancePerLifetimeScope();
        builder.RegisterType<TContext>()
            .WithParameter(
                (parameter, _) => parameter.ParameterType == typeof(DbContextOptions),
                (_, context) => context.Resolve<DbContextOptions<TContext>>())
            .InstancePerLifetimeScope();
        return builder;
    }

    /// <summary>
    /// Makes a context that is registered elsewhere, as by <c>AddDbContext</c>, the default connection's.
    /// </summary>
    /// <inheritdoc cref="RegisterDatabase{TContext}(ContainerBuilder, string)"/>
    [RequiresDynamicCode(Platform.NeedsDynamicCode)]
    [RequiresUnreferencedCode(Platform.NeedsAllCode)]
    public static ContainerBuilder RegisterDatabase<TContext>(this ContainerBuilder builder)
        where TContext : DbContext => builder.RegisterDatabase<TContext>(connection: null);

    /// <summary>
    /// Makes a connection of a context that is registered elsewhere with its options, as by <c>AddDbContext</c>.
    /// </summary>
    /// <typeparam name="TContext">
    /// Derives from <see cref="ModelContext"/>, or calls <see cref="AutoModelExtensions.AddAutoModels"/>.
    /// </typeparam>
    /// <param name="builder">The container's builder, or a module's or a child scope's.</param>
    /// <param name="connection">The connection's name, or null for the default one.</param>
    [RequiresDynamicCode(Platform.NeedsDynamicCode)]
    [RequiresUnreferencedCode(Platform.NeedsAllCode)]
    public static ContainerBuilder RegisterDatabase<TContext>(this ContainerBuilder builder, string? connection)
        where TContext : DbContext
    {
        if (typeof(TContext) == typeof(ModelContext))
        {
            throw new ArgumentException(
                $"For a plain {nameof(ModelContext)}, call RegisterDatabase without a type argument.",
                nameof(TContext));
        }

        Add(builder, new Database(connection, typeof(TContext), context => context.Resolve<TContext>()));
        builder.RegisterDecorator<DbContextOptions<TContext>>((context, _, options) =>
            Complete(options, context.Resolve<ILifetimeScope>(), connection));
        return builder;
    }

    private static void Add(ContainerBuilder builder, Database database)
    {
        ArgumentNullException.ThrowIfNull(builder);
        DatabaseSetup.Install(builder).Add(database);
    }

    private static Action<IServiceProvider, DbContextOptionsBuilder> WithoutServices(
        Action<DbContextOptionsBuilder> configure)
    {
        ArgumentNullException.ThrowIfNull(configure);
        return (_, options) => configure(options);
    }

    private static DbContextOptions<TContext> Configure<TContext>(
        ILifetimeScope scope, Action<IServiceProvider, DbContextOptionsBuilder> configure)
        where TContext : DbContext
    {
        var services = new AutofacScope(scope);
        var options = new DbContextOptionsBuilder<TContext>().UseApplicationServiceProvider(services);
        configure(services, options);
        return options.Options;
    }

    // Adds the connection's models and the event trackers to the options. The scope may be a child that has loaded
    // further modules, whose models count too.
    private static DbContextOptions<TContext> Complete<TContext>(
        DbContextOptions<TContext> given, ILifetimeScope scope, string? connection)
        where TContext : DbContext
    {
        var options = new DbContextOptionsBuilder<TContext>(given);
        ModelSetExtension.Add(options, DatabaseSetup.Find(scope.ComponentRegistry.Properties)!.ModelsOf(connection));
        return options.UseEventTrackers(new AutofacScope(scope)).Options;
    }
}
