using System.Data;
using ErrorOr;
using Interception.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore;

namespace Interception.Aspects.Tests.Transactions;

public abstract class ManualTests(ContainerKind kind) : TransactionTest(kind)
{
    [Theory, Sqlite, PostgreSql, MySql]
    public async Task Order_is_saved_and_then_confirmed(Provider provider)
    {
        Start(provider, services => services.AddScoped<Checkout>().AddSingleton<Mailer>());

        await Get<Checkout>().BuyAsync(Elsewhere(db => db.Products.Single().Id), CancellationToken.None);

        Assert.Equal(9, Stock);
        Assert.Equal(["order 1"], App.Notes);
    }

    [Theory, Sqlite]
    public void Failed_result_is_rolled_back_unless_the_method_says_otherwise(Provider provider)
    {
        Options = options => options.Results.UseConventions();
        Start(provider, services => services.AddScoped<Stockroom>());

        Assert.True(Get<Stockroom>().Take(11).IsError);
        Assert.True(Get<Stockroom>().Unlock("wrong").IsError);
        Assert.Equal(7, Get<Stockroom>().Preview(3).Value);

        Assert.Equal(10, Stock);
        Assert.Equal(["Wrong code"], Saved);
    }

    // begin-snippet: transactions-results
    // options.Results.UseConventions();
    public sealed class Stockroom(ShopDb db)
    {
        [Transactional<ShopDb>]                             // an error is rolled back
        public ErrorOr<int> Take(int count)
        {
            var product = db.Products.Single();
            product.Stock -= count;
            return product.Stock < 0 ? Error.Conflict() : product.Stock;
        }

        [Transactional<ShopDb>(CommitOnFailure = true)]     // the note of a wrong code is saved
        public ErrorOr<Success> Unlock(string code)
        {
            if (code == "1234")
            {
                return Result.Success;
            }

            db.Notes.Add(new Note { Text = "Wrong code" });
            return Error.Forbidden();
        }

        [Transactional<ShopDb>]                             // returns what Take would, and saves nothing
        public ErrorOr<int> Preview(int count)
        {
            CommitScope.SetRollbackOnly();
            return Take(count);
        }
    }
    // end-snippet

    public sealed class Mailer(Journal journal)
    {
        public Task ConfirmAsync(int orderId)
        {
            journal.Add($"order {orderId}");
            return Task.CompletedTask;
        }
    }

    // begin-snippet: transactions-checkout
    public sealed class Checkout(ShopDb db, Mailer mailer)
    {
        [Transactional<ShopDb>(Isolation = IsolationLevel.Serializable)]
        public async Task BuyAsync(int productId, CancellationToken token)
        {
            var product = await db.Products.SingleAsync(p => p.Id == productId, token);
            product.Stock--;
            var order = db.Orders.Add(new Order()).Entity;
            await CommitScope.AfterCommitAsync(() => mailer.ConfirmAsync(order.Id));
        }
    }
    // end-snippet

    public sealed class OnAutofac() : ManualTests(ContainerKind.Autofac);

    public sealed class OnMicrosoft() : ManualTests(ContainerKind.Microsoft);
}
