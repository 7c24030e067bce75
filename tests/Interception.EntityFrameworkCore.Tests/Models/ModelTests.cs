using Interception.EntityFrameworkCore.Tests.Models.Sales;
using Interception.EntityFrameworkCore.Tests.Models.Stock;
using Microsoft.EntityFrameworkCore.Infrastructure;

namespace Interception.EntityFrameworkCore.Tests.Models;

public abstract class ModelTests(TestDatabase database) : IDisposable
{
    private readonly TestDatabase _database = database;

    public sealed class OnSqlite() : ModelTests(new SqliteDatabase());

    public sealed class OnPostgreSql() : ModelTests(new PostgreSqlDatabase());

    public void Dispose()
    {
        _database.Dispose();
        GC.SuppressFinalize(this);
    }

    // These names are in users' databases. A change that makes this test fail loses their data.
    [Fact]
    public void Table_is_named_exactly_like_its_class_unless_it_is_configured()
    {
        Assert.Equal(["Category", "CategoryOrder", "HTTPLogEntry", "Line", "Order", "payments", "people"], TablesOf<SalesModule>());
        Assert.Equal(["Id", "Place_City", "Sku", "Total_Cents", "order_code"], _database.ColumnsOf("Order"));
    }

    [Fact]
    public void Models_of_all_modules_join_one_context_whichever_is_registered_first()
    {
        using var container = Containers.Build(builder =>
        {
            builder.RegisterModule<StockModule>();
            builder.RegisterDatabase(_database.Use);
            builder.RegisterModule<ImportsSales>();
        });
        using var scope = container.BeginLifetimeScope();
        var db = scope.Resolve<ModelContext>();
        db.Database.EnsureCreated();
        scope.Resolve<DbSet<Item>>().Add(new());
        scope.Resolve<DbSet<Order>>().Add(new() { Code = "A1" });
        db.SaveChanges();
        Assert.Equal(["1", "A1"], _database.Column("select cast(Id as text) from Item union all select order_code from \"Order\""));
    }

    [Fact]
    public void Configuration_beside_a_class_applies_although_the_glob_passes_over_it() => Assert.Equal(["shelves"], TablesOf<OnlyShelf>());

    [Fact]
    public void Glob_over_configurations_brings_their_classes() => Assert.Equal(["shelves"], TablesOf<OnlyMapping>());

    [Fact]
    public void Excluded_class_stays_out_although_its_configuration_matches() => Assert.Equal(["Item"], TablesOf<WithoutShelf>());

    [Fact]
    public void Class_that_two_globs_match_is_one_entity() => Assert.Equal(["Item", "shelves"], TablesOf<Overlapping>());

    [Fact]
    public void Classes_may_split_a_table_on_purpose() => Assert.Equal(["books"], TablesOf<SplitModule>());

    [Fact]
    public void Classes_of_one_name_may_have_different_tables() => Assert.Equal(["Shelf", "shelves"], TablesOf<TwoShelves>());

    [Fact]
    public void Entities_are_not_providers()
    {
        using var container = Build<AlsoProviders>();
        Assert.False(container.IsRegistered<Shelf>());
        Assert.True(container.IsRegistered<Item>());
    }

    [Fact]
    public void Containers_share_a_model_only_if_their_models_are_the_same()
    {
        using IContainer stock = Build<StockModule>(), shelf = Build<OnlyShelf>(), again = Build<Overlapping>();
        Assert.Equal([typeof(Item), typeof(Shelf)], stock.Resolve<ModelContext>().Model.GetEntityTypes().Select(entity => entity.ClrType));
        Assert.Equal([typeof(Shelf)], shelf.Resolve<ModelContext>().Model.GetEntityTypes().Select(entity => entity.ClrType));
        Assert.Same(stock.Resolve<ModelContext>().Model, again.Resolve<ModelContext>().Model);
    }

    [Fact]
    public void Applications_own_model_cache_key_counts_too()
    {
        using IContainer stock = WithOwnKey<StockModule>("a"), shelf = WithOwnKey<OnlyShelf>("a"), other = WithOwnKey<StockModule>("b");
        Assert.Equal(3, new[] { stock, shelf, other }.Select(container => container.Resolve<ModelContext>().Model).Distinct().Count());

        static IContainer WithOwnKey<TModule>(string name)
            where TModule : FeatureModule, new() => Containers.Build(builder => builder
                .RegisterDatabase(db => db.UseSqlite($"Data Source={name};Mode=Memory").ReplaceService<IModelCacheKeyFactory, KeyByDatabase>())
                .RegisterModule<TModule>());
    }

    [Theory]
    [InlineData(typeof(SameName), "Clashes.Item and", "\"Item\"")]
    [InlineData(typeof(SameButForCase), "Clashes.Article and", "\"ITEM\"")]
    [InlineData(typeof(SameByConfiguration), "Clashes.Rack and", "\"shelves\"")]
    public void Classes_that_would_share_a_table_are_a_problem_at_build(Type module, string first, string table)
    {
        var problem = Assert.Single(Containers.Problems(builder =>
            builder.RegisterDatabase(_database.Use).RegisterModule<StockModule>().RegisterModule((FeatureModule)Activator.CreateInstance(module))));
        Assert.Equal("INT303", problem.Id);
        Assert.All([first, "Models.Stock.", table], part => Assert.Contains(part, problem.Cause));
    }

    [Fact]
    public void What_would_have_no_effect_among_the_models_is_a_problem_at_build()
    {
        var problems = Containers.Problems(builder => builder.RegisterDatabase(_database.Use).RegisterModule<FaultyModule>());
        Assert.Equal(
            ["INT304 SecretConfiguration", "INT311 Normalize()", "INT312 StrayTracker"],
            problems.Select(problem => $"{problem.Id} {problem.Member.Split('.')[^1]}").Order());
    }

    [Fact]
    public void Glob_that_matches_no_entity_is_a_problem_at_build() =>
        Assert.Contains("matches no entity", Assert.Single(Containers.Problems(builder => builder.RegisterDatabase(_database.Use).RegisterModule<NoMatch>())).Cause);

    private IContainer Build<TModule>()
        where TModule : FeatureModule, new() => Containers.Build(builder => builder.RegisterDatabase(_database.Use).RegisterModule<TModule>());

    private string[] TablesOf<TModule>()
        where TModule : FeatureModule, new()
    {
        using var container = Build<TModule>();
        container.Resolve<ModelContext>().Database.EnsureCreated();
        return _database.Tables;
    }

    [AutoModels("Sales/**")]
    public sealed class SalesModule : FeatureModule;

    [Imports(typeof(SalesModule))]
    public sealed class ImportsSales : FeatureModule;

    [AutoModels("Stock/**")]
    public sealed class StockModule : FeatureModule;

    [AutoModels("Stock/Shelf")]
    public sealed class OnlyShelf : FeatureModule;

    [AutoModels("Stock/Mapping/**")]
    public sealed class OnlyMapping : FeatureModule;

    [AutoModels("Stock/**", Exclude = ["Stock/Shelf"])]
    public sealed class WithoutShelf : FeatureModule;

    [AutoModels("Stock/Shelf"), AutoModels("Stock/*")]
    public sealed class Overlapping : FeatureModule;

    [AutoProviders("Stock/**"), AutoModels("Stock/Shelf")]
    public sealed class AlsoProviders : FeatureModule;

    [AutoModels("Split/**")]
    public sealed class SplitModule : FeatureModule;

    [AutoModels("*/Shelf")]
    public sealed class TwoShelves : FeatureModule;

    [AutoModels("Clashes/Item")]
    public sealed class SameName : FeatureModule;

    [AutoModels("Clashes/Article")]
    public sealed class SameButForCase : FeatureModule;

    [AutoModels("Clashes/Rack")]
    public sealed class SameByConfiguration : FeatureModule;

    [AutoModels("Faulty/**")]
    public sealed class FaultyModule : FeatureModule;

    [AutoModels("Sales/OrderSummary")]
    public sealed class NoMatch : FeatureModule;

    public sealed class KeyByDatabase : IModelCacheKeyFactory
    {
        public object Create(DbContext context, bool designTime) => (context.GetService<IDbContextOptions>().Extensions.OfType<RelationalOptionsExtension>().Single().ConnectionString, designTime);
    }
}
