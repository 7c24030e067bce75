using System.ComponentModel.DataAnnotations.Schema;
using Autofac.Features.Indexed;
using Interception;
using Interception.Autofac;
using Interception.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;
using Shop.Models;

namespace Shop
{
    [AutoModels("Models/**"), AutoModels("Audit/*", Connection = "audit"), AutoProviders("Services/*")]
    public sealed class ShopModule : FeatureModule;

    [AttributeUsage(AttributeTargets.Class)]
    public sealed class EchoAttribute : AspectAttribute
    {
        public override ValueTask<T> InterceptAsync<T>(Invocation<T> call)
        {
            Console.WriteLine($"{call.Method.Name}({string.Join(", ", call.Arguments)})");
            return call.ProceedAsync();
        }
    }

    public sealed class Nobody : IGuard
    {
        public ValueTask<bool> CanActivateAsync(GuardContext context) => new(false);
    }

    public sealed class Trim : IPipe<string>
    {
        public ValueTask<string> TransformAsync(string value, PipeContext context) => new(value.Trim());
    }
}

namespace Shop.Services
{
    [Echo]
    public sealed class Sales(ModelContext db)
    {
        public Task SellAsync([Pipe<Trim>] string customer, int count)
        {
            db.Add(new RushOrder
            {
                Customer = new() { Name = customer, Address = new() { City = "Umeå" } },
                Due = new DateTime(2030, 1, count, 0, 0, 0, DateTimeKind.Utc),
                Lines = [new() { Count = count, Price = 1.50m }],
                Notes = [new() { Text = "ring twice" }],
                Tags = [new() { Word = "gift" }],
            });
            return db.SaveChangesAsync();
        }

        public int Offline() => throw new IOException();

        public IEnumerable<int> Sizes()
        {
            yield return Offline() + 1;
        }

        [UseGuard<Nobody>]
        public Task RefundAsync() => Task.CompletedTask;
    }

    [EventTrackerFor<Order>]
    public sealed class Auditor(IIndex<string, ModelContext> contexts)
    {
        [Post(EntityEvent.Insert)]
        public void Record(Order order)
        {
            contexts["audit"].Add(new Audit.Entry { Text = $"order {order.Id}" });
            contexts["audit"].SaveChanges();
        }
    }
}

// One entity for each way in which a table gets its name.
namespace Shop.Models
{
    public class Order
    {
        public int Id { get; set; }

        public Customer? Customer { get; set; }

        public List<OrderLine> Lines { get; set; } = [];

        public List<Note> Notes { get; set; } = [];

        public List<Tag> Tags { get; set; } = [];

        public sealed class Note
        {
            public int Id { get; set; }

            public string? Text { get; set; }
        }
    }

    public sealed class RushOrder : Order
    {
        public DateTime Due { get; set; }
    }

    public sealed class OrderLine
    {
        public int Id { get; set; }

        public int Count { get; set; }

        public decimal Price { get; set; }
    }

    [Table("people")]
    public sealed class Customer
    {
        public int Id { get; set; }

        public string? Name { get; set; }

        public required Address Address { get; set; }
    }

    [Owned]
    public sealed class Address
    {
        public required string City { get; set; }
    }

    public sealed class Tag
    {
        public int Id { get; set; }

        public string? Word { get; set; }

        public List<Order> Orders { get; set; } = [];
    }

    public sealed class TagConfiguration : IEntityTypeConfiguration<Tag>
    {
        public void Configure(EntityTypeBuilder<Tag> builder) => builder.ToTable("labels");
    }
}

namespace Shop.Audit
{
    public sealed class Entry
    {
        public int Id { get; set; }

        public string? Text { get; set; }
    }
}
