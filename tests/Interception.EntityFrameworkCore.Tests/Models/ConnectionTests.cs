using Autofac.Core;
using Autofac.Features.AttributeFilters;
using Autofac.Features.Indexed;
using Interception.EntityFrameworkCore.Tests.Models.Sales;
using Interception.EntityFrameworkCore.Tests.Models.Stock;

namespace Interception.EntityFrameworkCore.Tests.Models;

public abstract class ConnectionTests(TestDatabase shop, TestDatabase archive) : IDisposable
{
    private readonly TestDatabase _shop = shop;
    private readonly TestDatabase _archive = archive;

    public sealed class OnSqlite() : ConnectionTests(new SqliteDatabase(), new SqliteDatabase());

    public sealed class OnPostgreSql() : ConnectionTests(new PostgreSqlDatabase(), new PostgreSqlDatabase());

    public void Dispose()
    {
        _shop.Dispose();
        _archive.Dispose();
        GC.SuppressFinalize(this);
    }

    [Fact]
    public void Scope_has_one_context_and_disposes_it()
    {
        using var container = Containers.Build(builder => builder.RegisterDatabase("shop", _shop.Use).RegisterModule<ShopModule>());
        var scope = container.BeginLifetimeScope();
        var db = scope.Resolve<ModelContext>();
        Assert.Same(db, scope.ResolveKeyed<ModelContext>("shop"));
        Assert.Same(db.Set<Item>(), scope.Resolve<DbSet<Item>>());
        Assert.NotSame(db, container.Resolve<ModelContext>());
        scope.Dispose();
        Assert.Throws<ObjectDisposedException>(() => db.Model);
    }

    [Fact]
    public void Two_connections_keep_separate_models_and_each_set_finds_its_own()
    {
        using var container = Containers.Build(Both);
        container.ResolveKeyed<ModelContext>("shop").Database.EnsureCreated();
        container.ResolveKeyed<ModelContext>("archive").Database.EnsureCreated();
        Assert.Equal(["Item", "shelves"], _shop.Tables);
        Assert.Equal(["HTTPLogEntry", "Item"], _archive.Tables);
        Assert.Same(container.ResolveKeyed<ModelContext>("archive").Set<HTTPLogEntry>(), container.Resolve<DbSet<HTTPLogEntry>>());
    }

    [Fact]
    public void Unkeyed_context_is_the_default_connections()
    {
        using var container = Containers.Build(builder => builder.RegisterDatabase(_archive.Use).RegisterDatabase("shop", _shop.Use));
        Assert.Equal(_archive.ConnectionString, container.Resolve<ModelContext>().Database.GetConnectionString());
    }

    [Fact]
    public void Last_registration_of_a_name_counts_and_a_child_scope_can_make_its_own()
    {
        using var container = Containers.Build(builder => builder.RegisterDatabase("shop", _ => Assert.Fail()).RegisterDatabase("shop", _shop.Use).RegisterModule<ShopModule>());
        using var child = container.BeginLifetimeScope(builder => builder.RegisterDatabase("shop", _archive.Use));
        Assert.Equal(_shop.ConnectionString, container.Resolve<ModelContext>().Database.GetConnectionString());
        Assert.Equal(_archive.ConnectionString, child.Resolve<ModelContext>().Database.GetConnectionString());
        Assert.Same(child.Resolve<ModelContext>().Set<Item>(), child.Resolve<DbSet<Item>>());
    }

    [Fact]
    public void Child_scope_adds_models_and_connections_for_itself_only()
    {
        using var container = Containers.Build(builder => builder.RegisterDatabase("shop", _shop.Use).RegisterDatabase("archive", _archive.Use));
        using var child = container.BeginLifetimeScope(builder =>
        {
            builder.RegisterDatabase(_archive.Use).RegisterModule<ShopModule>();
            builder.RegisterType<Takes<ModelContext>>();
        });
        Assert.Empty(child.Resolve<Takes<ModelContext>>().Value.Model.GetEntityTypes());
        Assert.Equal(typeof(Item), child.Resolve<DbSet<Item>>().EntityType.ClrType);
        Assert.Empty(container.ResolveKeyed<ModelContext>("shop").Model.GetEntityTypes());
    }

    [Fact]
    public void Connection_that_a_module_registers_serves_other_modules_without_an_import()
    {
        using var container = Containers.Build(builder => builder.RegisterModule<Consumer>().RegisterModule(new DataModule(_shop)));
        Assert.Equal(typeof(Item), container.Resolve<Takes<DbSet<Item>>>().Value.EntityType.ClrType);
        Assert.IsType<OwnContextTests.Derived>(container.Resolve<Takes<ModelContext>>().Value);
    }

    [Fact]
    public void Options_can_depend_on_the_scope_and_EF_logs_to_the_containers_logger()
    {
        using var container = Containers.Build(builder =>
            builder.RegisterDatabase("shop", (services, db) => ((TestDatabase)services.GetService(typeof(TestDatabase))).Use(db)).RegisterModule<ShopModule>());
        using var tenant = container.BeginLifetimeScope(builder => builder.RegisterInstance(_archive).ExternallyOwned());
        tenant.Resolve<ModelContext>().Database.EnsureCreated();
        Assert.Contains("Item", _archive.Tables);
        Assert.Contains(container.Logs(), entry => entry.Message.Contains("CREATE TABLE", StringComparison.Ordinal));
    }

    [Fact]
    public void Unknown_connection_is_one_problem_at_build_that_lists_the_known_ones()
    {
        var problem = Assert.Single(Containers.Problems(builder =>
        {
            builder.RegisterDatabase(_shop.Use).RegisterDatabase("Shop", _shop.Use).RegisterModule<ShopModule>();
            builder.RegisterType<Takes<DbSet<Item>>>();
        }));
        Assert.Equal(
            ("INT301", "[AutoModels] is for \"shop\", which is not registered. The known connections are: the default connection, \"Shop\"."),
            (problem.Id, problem.Cause));
    }

    [Fact]
    public void Models_without_any_database_are_a_problem_at_build() =>
        Assert.Equal("Call builder.RegisterDatabase(db => ...).", Assert.Single(Containers.Problems(builder => builder.RegisterModule<ModelTests.StockModule>())).Fix);

    [Theory]
    [InlineData(typeof(Takes<DbSet<Item>>), "DbSet<Item> could come from any of these connections: \"shop\", \"archive\"")]
    [InlineData(typeof(Takes<ModelContext>), "ModelContext could come from any of these connections: \"shop\", \"archive\"")]
    [InlineData(typeof(Takes<DbSet<Order>>), "Sales.Order is not a model of any connection")]
    public void Dependency_without_a_single_connection_is_a_problem_at_build(Type service, string cause)
    {
        var problem = Assert.Single(Containers.Problems(builder =>
        {
            Both(builder);
            builder.RegisterType(service);
        }));
        Assert.Equal("INT302", problem.Id);
        Assert.Contains(cause, problem.Cause);
    }

    [Fact]
    public void Ambiguous_set_that_is_resolved_by_hand_fails_in_the_same_words()
    {
        using var container = Containers.Build(Both);
        var error = Assert.Throws<DependencyResolutionException>(container.Resolve<DbSet<Item>>);
        Assert.Equal("INT302", Assert.Single(Assert.IsType<InterceptionException>(error.InnerException).Problems).Id);
    }

    [Fact]
    public void Set_of_two_connections_can_be_taken_by_key()
    {
        using var container = Containers.Build(builder =>
        {
            Both(builder);
            builder.RegisterType<TakesByKey>().WithAttributeFiltering();
        });
        var service = container.Resolve<TakesByKey>();
        Assert.Same(container.ResolveKeyed<ModelContext>("archive").Set<Item>(), service.Archived);
        Assert.Same(container.ResolveKeyed<ModelContext>("shop").Set<Item>(), service.All["shop"]);
    }

    [Fact]
    public void Own_registration_settles_an_ambiguous_set()
    {
        using var container = Containers.Build(builder =>
        {
            Both(builder);
            builder.Register(context => context.ResolveKeyed<DbSet<Item>>("archive"));
            builder.RegisterType<Takes<DbSet<Item>>>();
        });
        Assert.Same(container.ResolveKeyed<DbSet<Item>>("archive"), container.Resolve<Takes<DbSet<Item>>>().Value);
    }

    [Fact]
    public void Blank_name_is_refused() =>
        Assert.Contains("cannot be blank", Assert.Throws<ArgumentException>(() => new ContainerBuilder().RegisterDatabase(" ", _shop.Use)).Message);

    private void Both(ContainerBuilder builder) =>
        builder.RegisterDatabase("shop", _shop.Use).RegisterDatabase("archive", _archive.Use).RegisterModule<ShopModule>().RegisterModule<ArchiveModule>();

    [AutoModels("Stock/**", Connection = "shop")]
    public sealed class ShopModule : FeatureModule;

    [AutoModels("Stock/Item", "Sales/HTTPLogEntry", Connection = "archive")]
    public sealed class ArchiveModule : FeatureModule;

    public sealed class DataModule(TestDatabase database) : FeatureModule
    {
        protected override void Load(ContainerBuilder builder) => builder.RegisterDatabase<OwnContextTests.Derived>("shop", database.Use);
    }

    [Imports(typeof(ShopModule))]
    public sealed class Consumer : FeatureModule
    {
        protected override void Load(ContainerBuilder builder) => builder.RegisterTypes(typeof(Takes<DbSet<Item>>), typeof(Takes<ModelContext>));
    }

    public sealed record Takes<T>(T Value);

    public sealed record TakesByKey([KeyFilter("archive")] DbSet<Item> Archived, IIndex<string, DbSet<Item>> All);
}
