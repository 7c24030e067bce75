using Autofac.Extensions.DependencyInjection;
using Interception.EntityFrameworkCore.Tests.Models.Sales;
using Interception.EntityFrameworkCore.Tests.Models.Stock;
using Microsoft.Extensions.DependencyInjection;

namespace Interception.EntityFrameworkCore.Tests.Models;

public abstract class OwnContextTests(TestDatabase database) : IDisposable
{
    private readonly TestDatabase _database = database;

    public sealed class OnSqlite() : OwnContextTests(new SqliteDatabase());

    public sealed class OnPostgreSql() : OwnContextTests(new PostgreSqlDatabase());

    public void Dispose()
    {
        _database.Dispose();
        GC.SuppressFinalize(this);
    }

    [Fact]
    public void Context_from_AddDbContext_gets_models_sets_and_trackers_once()
    {
        using var container = Build<Own>(services => services.AddDbContext<Own>((scope, db) => _database.Use(db.UseEventTrackers(scope))));
        using var scope = container.BeginLifetimeScope();
        var db = scope.Resolve<Own>();
        db.Database.EnsureCreated();
        scope.Resolve<DbSet<Item>>().Add(new());
        db.SaveChanges();
        Assert.Equal(["Item", "Logs", "own_shelves"], _database.Tables);
        Assert.Equal(["item 1"], container.Notes());
        Assert.Same(db, scope.ResolveKeyed<Own>("shop"));
        Assert.Same(db.Logs, scope.Resolve<DbSet<HTTPLogEntry>>());
    }

    [Fact]
    public void Context_class_has_a_model_for_each_container()
    {
        using var full = Build<Own>(services => services.AddDbContext<Own>(_database.Use));
        using var bare = Containers.Build(builder => builder.RegisterDatabase<Own>("shop", _database.Use));
        Assert.NotNull(full.Resolve<Own>().Model.FindEntityType(typeof(Item)));
        Assert.Null(bare.Resolve<Own>().Model.FindEntityType(typeof(Item)));
    }

    [Fact]
    public void OnModelCreating_can_give_a_matched_class_another_part()
    {
        using var container = Containers.Build(builder => builder.RegisterDatabase<Reshaping>(null, _database.Use).RegisterModule<ShapesModule>());
        container.Resolve<Reshaping>().Database.EnsureCreated();
        Assert.Equal(["Parcel"], _database.Tables);
        Assert.Equal(["Id", "Label_Text", "Weight_Grams"], _database.ColumnsOf("Parcel"));
    }

    [Fact]
    public void Subclass_of_ModelContext_is_also_the_ModelContext()
    {
        using var container = Containers.Build(builder => builder.RegisterDatabase<Derived>("shop", _database.Use).RegisterModule<ConnectionTests.ShopModule>());
        Assert.Same(container.Resolve<Derived>(), container.Resolve<ModelContext>());
        Assert.NotNull(container.Resolve<Derived>().Model.FindEntityType(typeof(Item)));
    }

    [Fact]
    public void Context_without_a_connection_gets_trackers_from_its_options()
    {
        using var container = Containers.Build(builder => builder.RegisterType<ItemTracker>());
        var options = _database.Options<Plain>().UseEventTrackers(container.Resolve<IServiceProvider>()).Options;
        using var db = new Plain(options);
        SaveItem(db);
        Assert.Equal(["item 1"], container.Notes());
    }

    [Fact]
    public void Context_from_a_factory_gets_models_and_trackers()
    {
        using var container = Build<Own>(services => services.AddDbContextFactory<Own>(_database.Use, ServiceLifetime.Scoped));
        using var db = container.Resolve<IDbContextFactory<Own>>().CreateDbContext();
        SaveItem(db);
        Assert.Equal(["item 1"], container.Notes());
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Context_whose_options_outlive_its_scope_refuses_a_tracker_that_is_no_singleton(bool isPooled)
    {
        using var container = Build<Own>(services => _ = isPooled ? services.AddDbContextPool<Own>(_database.Use) : services.AddDbContextFactory<Own>(_database.Use));
        using var scope = container.BeginLifetimeScope();
        Assert.Contains("make the tracker a singleton", Assert.Throws<InvalidOperationException>(() => SaveItem(scope.Resolve<Own>())).Message);
        Assert.Empty(_database.Column("select Id from Item"));
    }

    [Fact]
    public void Pooled_context_runs_a_singleton_tracker()
    {
        using var container = Build<Own>(services => services.AddDbContextPool<Own>(_database.Use).AddSingleton<ItemTracker>());
        for (var i = 0; i < 2; i++)
        {
            using var scope = container.BeginLifetimeScope();
            SaveItem(scope.Resolve<Own>());
        }

        Assert.Equal(["item 1", "item 2"], container.Notes());
    }

    [Fact]
    public void Context_that_forgets_its_models_says_which_call_is_missing()
    {
        using var container = Build<Plain>(services => services.AddDbContext<Plain>(_database.Use));
        Assert.Contains("modelBuilder.AddAutoModels(this)", Assert.Throws<InvalidOperationException>(() => container.Resolve<Plain>().Model).Message);
    }

    [Fact]
    public void Context_with_options_from_elsewhere_says_how_to_register_it()
    {
        using var db = new Own(_database.Options<Own>().Options);
        Assert.Contains("RegisterDatabase<Own>", Assert.Throws<InvalidOperationException>(() => db.Model).Message);
    }

    [Fact]
    public void Connection_whose_context_is_not_registered_is_a_problem_at_build() =>
        Assert.Contains("but Own is not registered", Assert.Single(Containers.Problems(builder => builder.RegisterDatabase<Own>())).Cause);

    [Fact]
    public void Context_that_takes_no_options_is_a_problem_at_build() =>
        Assert.Contains("takes no options", Assert.Single(Containers.Problems(builder => builder.RegisterDatabase<SelfConfigured>(null, _database.Use))).Cause);

    [Fact]
    public void One_class_cannot_serve_two_connections() => Assert.Contains(
        "already the context of \"a\"",
        Assert.Throws<ArgumentException>(() => new ContainerBuilder().RegisterDatabase<Own>("a").RegisterDatabase<Own>("b")).Message);

    [Fact]
    public void Trackers_need_a_container_with_interception()
    {
        using var container = new ContainerBuilder().Build();
        Assert.Contains("RegisterInterception", Assert.Throws<ArgumentException>(() => new DbContextOptionsBuilder().UseEventTrackers(new AutofacServiceProvider(container))).Message);
    }

    private static void SaveItem(DbContext db)
    {
        db.Database.EnsureCreated();
        db.Add(new Item());
        db.SaveChanges();
    }

    private static IContainer Build<TContext>(Action<IServiceCollection> add)
        where TContext : DbContext => Containers.Build(builder =>
        {
            var services = new ServiceCollection();
            add(services);
            builder.RegisterType<ItemTracker>();
            builder.Populate(services);
            builder.RegisterDatabase<TContext>("shop").RegisterModule<ConnectionTests.ShopModule>();
        });

    public sealed class Own(DbContextOptions<Own> options) : DbContext(options)
    {
        public DbSet<HTTPLogEntry> Logs => Set<HTTPLogEntry>();

        protected override void OnModelCreating(ModelBuilder modelBuilder) => modelBuilder.AddAutoModels(this).Entity<Shelf>().ToTable("own_shelves");
    }

    public sealed class Plain(DbContextOptions<Plain> options) : DbContext(options)
    {
        public DbSet<Item> Items => Set<Item>();
    }

    [AutoModels("Shapes/**")]
    public sealed class ShapesModule : FeatureModule;

    public sealed class Reshaping(DbContextOptions<Reshaping> options) : DbContext(options)
    {
        protected override void OnModelCreating(ModelBuilder modelBuilder) => modelBuilder.AddAutoModels(this).Ignore<Shapes.Draft>().Entity<Shapes.Parcel>(parcel =>
        {
            parcel.OwnsOne(owner => owner.Label);
            parcel.ComplexProperty(owner => owner.Weight);
        });
    }

    public sealed class Derived(DbContextOptions options) : ModelContext(options);

    [EventTrackerFor<Item>]
    public sealed class ItemTracker(Journal journal)
    {
        [Post(EntityEvent.Insert)]
        public void Run(Item item) => journal.Add($"item {item.Id}");
    }

    public sealed class SelfConfigured : DbContext;
}
