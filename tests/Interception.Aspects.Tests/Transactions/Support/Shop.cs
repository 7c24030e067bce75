using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using System.ComponentModel.DataAnnotations.Schema;
using Microsoft.EntityFrameworkCore;

namespace Interception.Aspects.Tests.Transactions;

public interface IShopDb
{
    DbSet<Note> Notes { get; }
}

public sealed class ShopDb(DbContextOptions<ShopDb> options) : DbContext(options), IShopDb
{
    public DbSet<Note> Notes => Set<Note>();

    public DbSet<Product> Products => Set<Product>();

    public DbSet<Order> Orders => Set<Order>();

    public DbSet<Customer> Customers => Set<Customer>();

    public DbSet<Meter> Meters => Set<Meter>();

    public Note Note(string text) => Add(new Note { Text = text }).Entity;

    protected override void OnModelCreating(ModelBuilder modelBuilder)
    {
        modelBuilder.Entity<Note>().HasIndex(note => note.Text).IsUnique();
        modelBuilder.Entity<Note>().HasOne<Customer>().WithMany().HasForeignKey(note => note.CustomerId);
        modelBuilder.Entity<Meter>().HasChangeTrackingStrategy(ChangeTrackingStrategy.ChangingAndChangedNotifications);
        modelBuilder.Entity<Line>().HasKey(line => new { line.OrderId, line.Name });
        modelBuilder.Entity<Customer>().OwnsOne(customer => customer.Home);
        modelBuilder.Entity<Customer>().HasMany(customer => customer.Labels).WithMany();
        modelBuilder.Entity<Product>().ComplexProperty(product => product.Size);
        modelBuilder.Entity<Order>(order =>
        {
            order.OwnsOne(it => it.Billing);
            order.OwnsOne(it => it.Shipping);
            order.ComplexProperty(it => it.Box).IsRequired(false);
            if (Database.ProviderName.Contains("MySql", StringComparison.Ordinal))
            {
                // Oracle's provider maps nothing to JSON.
                order.Ignore(it => it.Remarks).Ignore(it => it.Parcels);
                modelBuilder.Entity<Customer>().Ignore(customer => customer.Scores);
                return;
            }

            order.OwnsMany(it => it.Remarks).ToJson();
            order.ComplexCollection(it => it.Parcels, parcels => parcels.ToJson().ComplexCollection(parcel => parcel.Sizes));
        });
    }
}

public sealed class AuditDb(DbContextOptions<AuditDb> options) : DbContext(options)
{
    public DbSet<Note> Notes => Set<Note>();
}

public sealed class Note
{
    public int Id { get; set; }

    public string Text { get; set; } = "";

    public int? CustomerId { get; set; }
}

public sealed class Product
{
    public int Id { get; set; }

    [ConcurrencyCheck]
    public int Stock { get; set; }

    public Size Size { get; set; } = new();

    public List<Review> Reviews { get; } = [];

    [NotMapped]
    public Queue<string> Events { get; } = [];
}

public sealed class Review
{
    public Guid Id { get; set; }

    public int Stars { get; set; }
}

public sealed class Customer
{
    public int Id { get; set; }

    public string Name { get; set; } = "";

    public Address? Home { get; set; }

    public Card? Card { get; set; }

    public List<int> Scores { get; set; } = [];

    public List<Order>? Orders { get; set; }

    public List<Label> Labels { get; } = [];
}

public sealed class Card
{
    public int Id { get; set; }

    public int CustomerId { get; set; }

    public Customer Customer { get; set; }

    public string Name { get; set; } = "";
}

public sealed class Order
{
    public int Id { get; set; }

    public string Name { get; set; } = "";

    public Customer? Customer { get; set; }

    public Address? Billing { get; set; }

    public Address? Shipping { get; set; }

    public Size? Box { get; set; }

    public List<Parcel> Parcels { get; set; } = [];

    public List<Remark> Remarks { get; } = [];

    public List<Line> Lines { get; } = [];

    public List<Label> Labels { get; } = [];
}

public sealed class Line
{
    public int OrderId { get; set; }

    public string Name { get; set; } = "";

    public int Count { get; set; }

    public Order Order { get; set; }

    public int? SupplierId { get; set; }

    public Supplier? Supplier { get; set; }
}

public sealed class Supplier
{
    public int Id { get; set; }

    public string Name { get; set; } = "";

    public List<Line> Lines { get; } = [];
}

public sealed class Label
{
    public int Id { get; set; }

    public string Name { get; set; } = "";

    public List<Order> Orders { get; } = [];
}

public sealed class Address
{
    public string City { get; set; } = "";
}

public sealed class Remark
{
    public string Text { get; set; } = "";
}

public sealed class Parcel
{
    public int Weight { get; set; }

    public List<Size> Sizes { get; set; } = [];
}

public sealed class Size
{
    public int Height { get; set; }
}

/// <summary>Tells EF of each change, so EF keeps no original values for it.</summary>
public sealed class Meter : INotifyPropertyChanging, INotifyPropertyChanged
{
    public event PropertyChangingEventHandler? PropertyChanging;

    public event PropertyChangedEventHandler? PropertyChanged;

    public int Id { get; set; }

    public int Reading
    {
        get;
        set
        {
            PropertyChanging?.Invoke(this, new(nameof(Reading)));
            field = value;
            PropertyChanged?.Invoke(this, new(nameof(Reading)));
        }
    }
}
