using System.Data;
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
