using Autofac.Extensions.DependencyInjection;
using Interception.EntityFrameworkCore.Tests.Manual.Shop;
using Interception.EntityFrameworkCore.Tests.Manual.Shop.Models;
using Interception.EntityFrameworkCore.Tests.Manual.Shop.Services;
using Microsoft.EntityFrameworkCore.Infrastructure;
using Microsoft.EntityFrameworkCore.Migrations;
using Microsoft.Extensions.DependencyInjection;

namespace Interception.EntityFrameworkCore.Tests.Manual;

public sealed class ManualTests : IDisposable
{
    private readonly SqliteDatabase _database = new();

    public void Dispose() => _database.Dispose();

    [Fact]
    public async Task Service_saves_and_the_tracker_normalizes_and_mails()
    {
        var (builder, connectionString) = (new ContainerBuilder(), _database.ConnectionString);
        // begin-snippet: ef-register
        builder.RegisterModule<UsersModule>();
        builder.RegisterDatabase("shop", db => db.UseSqlite(connectionString));
        // end-snippet
        await using var container = builder.Build();
        await using var scope = container.BeginLifetimeScope();
        var db = scope.Resolve<ModelContext>();
        await db.Database.EnsureCreatedAsync();

        var user = await scope.Resolve<UserService>().SignUpAsync(" Ann@Example.org ");
        user.Email = "ANN@example.com";
        await db.SaveChangesAsync();
        Assert.Equal(["ann@example.org: Welcome, customer 1", "ann@example.org: Your address is now ann@example.com"], scope.Resolve<Mailer>().Sent);
    }

    [Fact]
    public void Own_context_gets_models_and_trackers()
    {
        var (builder, services, connectionString) = (new ContainerBuilder(), new ServiceCollection(), _database.ConnectionString);
        // begin-snippet: ef-own-register
        services.AddDbContext<ShopDb>(db => db.UseSqlite(connectionString));
        builder.RegisterDatabase<ShopDb>("shop");
        // end-snippet
        builder.RegisterModule<ModelsAndTracker>();
        Assert.Equal(["ann@example.org"], SaveUser<ShopDb>(builder, services));
    }

    [Fact]
    public void Own_context_gets_trackers_alone()
    {
        var (builder, services, connectionString) = (new ContainerBuilder(), new ServiceCollection(), _database.ConnectionString);
        // begin-snippet: ef-trackers-only
        services.AddDbContext<LegacyDb>((scope, db) => db.UseSqlite(connectionString).UseEventTrackers(scope));
        // end-snippet
        builder.RegisterInterception();
        services.AddScoped<UserTracker>().AddScoped<IMailer, Mailer>();
        Assert.Equal(["ann@example.org"], SaveUser<LegacyDb>(builder, services));
    }

    [Fact]
    public void Migrations_run_on_their_own_connection_only()
    {
        using var other = new SqliteDatabase();
        var (builder, connectionString) = (new ContainerBuilder(), _database.ConnectionString);
        // begin-snippet: ef-migrations-register
        builder.RegisterDatabase<ShopContext>("shop", db => db.UseSqlite(connectionString));
        // end-snippet
        builder.RegisterDatabase<OtherContext>("other", other.Use).RegisterModule<ModelsAndTracker>();
        using var container = builder.Build();
        container.Resolve<ShopContext>().Database.Migrate();
        container.Resolve<OtherContext>().Database.Migrate();
        Assert.Equal(["User"], _database.Tables);
        Assert.Empty(other.Tables);
    }

    [Fact]
    public void Design_time_factory_gives_the_model_with_nothing_of_the_library_in_it()
    {
        using var db = new ShopContextFactory().CreateDbContext([]);
        var model = db.GetService<Microsoft.EntityFrameworkCore.Metadata.IDesignTimeModel>().Model;
        Assert.Equal(typeof(User), Assert.Single(model.GetEntityTypes()).ClrType);
        Assert.DoesNotContain(model.GetAnnotations(), annotation => annotation.Name.Contains("Interception", StringComparison.Ordinal));
    }

    private string[] SaveUser<TContext>(ContainerBuilder builder, ServiceCollection services)
        where TContext : DbContext
    {
        builder.Populate(services);
        using var container = builder.Build();
        using var scope = container.BeginLifetimeScope();
        var db = scope.Resolve<TContext>();
        db.Database.EnsureCreated();
        db.Add(new User { Email = "ANN@example.org" });
        db.SaveChanges();
        return _database.Column("select Email from User");
    }

    [AutoModels("Shop/Models/**", Connection = "shop"), AutoProviders("Shop/Services/UserTracker", "Shop/Services/Mailer")]
    public sealed class ModelsAndTracker : FeatureModule;

    public sealed class LegacyDb(DbContextOptions<LegacyDb> options) : DbContext(options)
    {
        public DbSet<User> User => Set<User>();
    }

    public sealed class OtherContext(DbContextOptions<OtherContext> options) : ModelContext(options);

    [DbContext(typeof(ShopContext)), Migration("20260101000000_Initial")]
    public sealed class Initial : Migration
    {
        protected override void Up(MigrationBuilder migrationBuilder) => migrationBuilder.CreateTable(
            "User",
            table => new { Id = table.Column<int>(), Email = table.Column<string>() },
            constraints: table => table.PrimaryKey("PK_User", user => user.Id));
    }
}
