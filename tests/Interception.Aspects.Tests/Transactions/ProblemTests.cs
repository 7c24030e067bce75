using System.Data;
using Interception.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore;

namespace Interception.Aspects.Tests.Transactions;

public abstract class ProblemTests(ContainerKind kind) : TransactionTest(kind)
{
    [Fact]
    public void Result_that_outlives_the_transaction_is_a_problem()
    {
        var problems = Problems(services => services.AddDbContext<ShopDb>().AddScoped<LazyReader>());

        Assert.Equal(6, problems.Count);
        Assert.All(problems, problem => Assert.Contains("read after the transaction has ended", problem.Cause));
    }

    [Theory, Sqlite]
    public void Query_behind_a_plain_result_type_is_an_error(Provider provider)
    {
        Start(provider);

        Assert.Contains("returned a query", Assert.Throws<InvalidOperationException>(() => Work.Get<IEnumerable<Note>>(() => Db.Notes)).Message);
        Assert.Empty(Work.Get<IEnumerable<Note>>(() => Db.Notes.ToList().AsQueryable()));
    }

    [Fact]
    public void Impossible_isolation_level_is_a_problem() =>
        Assert.Contains("Chaos", Assert.Single(Problems(services => services.AddDbContext<ShopDb>().AddScoped<Chaotic>())).Cause);

    [Fact]
    public void Context_that_is_not_registered_is_a_problem() =>
        Assert.Contains("ShopDb", Assert.Single(Problems(services => services.AddScoped<Work>())).Cause);

    [Fact]
    public void Class_that_makes_its_own_contexts_is_a_problem() =>
        Assert.Contains("IDbContextFactory", Assert.Single(Problems(services => services.AddDbContextFactory<ShopDb>().AddScoped<FactoryUser>())).Cause);

    [Fact]
    public async Task Singleton_with_a_scoped_context_is_a_warning()
    {
        await using var app = Build(services => services.AddDbContext<ShopDb>().AddSingleton<Work>());

        Assert.Contains(app.Logs, entry => entry.Message.Contains("INT020", StringComparison.Ordinal));
    }

    [Theory, Sqlite]
    public void Transient_context_is_an_error(Provider provider)
    {
        Start(provider, services => services.AddTransient<ShopDb>());

        Assert.Contains("Register ShopDb as scoped", Assert.Throws<InvalidOperationException>(() => Work.Run(() => Assert.Fail("It ran."))).Message);
    }

    [Theory, PostgreSql]
    public void Save_of_another_instance_outside_the_transaction_is_a_warning(Provider provider)
    {
        Start(provider);
        using var other = App.Services.CreateScope();
        var db = other.ServiceProvider.GetRequiredService<ShopDb>();

        Work.Run(() => other.ServiceProvider.GetRequiredService<Work>().Run(() => db.Note("in its own")));
        db.SaveChanges();
        Assert.Empty(Warnings);

        Work.Run(() => _ = db.SaveChanges() + db.SaveChanges());
        Assert.Contains("Inside [Transactional] Work.Run, another ShopDb", Assert.Single(Warnings).Message);
    }

    [Transactional<ShopDb>]
    public sealed class LazyReader(ShopDb db)
    {
        public IQueryable<Note> Query() => db.Notes;

        public DbSet<Note> Set() => db.Notes;

        public Task<IOrderedQueryable<Note>> QueryAsync() => Task.FromResult(db.Notes.OrderBy(note => note.Id));

        public IAsyncEnumerable<Note> Items() => db.Notes.AsAsyncEnumerable();

        public ValueTask<IAsyncEnumerable<Note>> ItemsAsync() => new(db.Notes.AsAsyncEnumerable());

        public IEnumerable<Note> Iterate()
        {
            yield return db.Notes.First();
        }

        public IEnumerable<Note> List() => [.. db.Notes];
    }

    public sealed class Chaotic
    {
        [Transactional<ShopDb>(Isolation = IsolationLevel.Chaos)]
        public void Run()
        {
        }
    }

    public sealed class FactoryUser(IDbContextFactory<ShopDb> factory)
    {
        [Transactional<ShopDb>]
        public void Run() => factory.CreateDbContext().Dispose();
    }

    public sealed class OnAutofac() : ProblemTests(ContainerKind.Autofac);

    public sealed class OnMicrosoft() : ProblemTests(ContainerKind.Microsoft);
}
