using Interception.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore;

namespace Interception.Aspects.Tests.Transactions;

public abstract class ContextInterfaceTests(ContainerKind kind) : TransactionTest(kind)
{
    [Theory, Sqlite]
    public void Call_through_an_interface_is_all_or_nothing_and_joins_one_through_the_class(Provider provider)
    {
        Start(provider, services => services.AddScoped<Notebook>().AddScoped<IShopDb>(scope => scope.GetRequiredService<ShopDb>()));

        Get<Notebook>().Write("a");
        Assert.Throws<ShopException>(() => Get<Notebook>().Write("failed"));
        Work.Fail(() => Get<Notebook>().Write("nested"));

        Assert.Equal(0, Db.SaveChanges());
        Assert.Equal(["a"], Saved);
    }

    [Theory, Sqlite]
    public async Task Interface_may_be_the_contexts_only_service_type(Provider provider)
    {
        Start(provider);
        await using var app = Build(services => services.AddScoped<Notebook>().AddDbContext<IShopDb, ShopDb>(Connect));
        using var scope = app.Services.CreateScope();

        scope.ServiceProvider.GetRequiredService<Notebook>().Write("a");

        Assert.Equal(["a"], Saved);
    }

    [Fact]
    public void Interface_that_is_not_registered_is_a_problem() =>
        Assert.Contains("IShopDb, which is not registered", Assert.Single(Problems(services => services.AddScoped<Notebook>())).Cause);

    [Fact]
    public void Interface_that_is_registered_as_another_class_is_a_problem() =>
        Assert.Contains("no DbContext", Assert.Single(Problems(services => services.AddScoped<Notebook>().AddScoped<IShopDb, FakeDb>())).Cause);

    [Fact]
    public void Class_that_is_no_context_is_a_problem() =>
        Assert.Contains("neither a DbContext", Assert.Single(Problems(services => services.AddScoped<OnFake>().AddScoped<FakeDb>())).Cause);

    [Fact]
    public void Class_that_makes_its_own_contexts_is_a_problem_with_an_interface_too() => Assert.Contains(
        "IDbContextFactory",
        Assert.Single(Problems(services => services.AddDbContextFactory<ShopDb>().AddScoped<IShopDb, ShopDb>().AddScoped<FactoryUser>())).Cause);

    [Theory, Sqlite]
    public void Factory_that_supplies_no_context_is_an_error_at_the_call(Provider provider)
    {
        Start(provider, services => services.AddScoped<Notebook>().AddScoped<IShopDb>(_ => new FakeDb()));

        Assert.Contains("as FakeDb, which is no DbContext", Assert.Throws<InvalidOperationException>(() => Get<Notebook>().Write("a")).Message);
    }

    public sealed class Notebook(IShopDb db)
    {
        [Transactional<IShopDb>]
        public void Write(string text)
        {
            db.Notes.Add(new() { Text = text });
            if (text == "failed")
            {
                throw new ShopException();
            }
        }
    }

    public sealed class FakeDb : IShopDb
    {
        public DbSet<Note> Notes => throw new NotSupportedException();
    }

    public sealed class OnFake
    {
        [Transactional<FakeDb>]
        public void Run()
        {
        }
    }

    public sealed class FactoryUser(IDbContextFactory<ShopDb> factory)
    {
        [Transactional<IShopDb>]
        public void Run() => factory.CreateDbContext().Dispose();
    }

    public sealed class OnAutofac() : ContextInterfaceTests(ContainerKind.Autofac);

    public sealed class OnMicrosoft() : ContextInterfaceTests(ContainerKind.Microsoft);
}
