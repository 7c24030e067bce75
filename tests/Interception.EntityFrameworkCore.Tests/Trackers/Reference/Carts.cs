using System.ComponentModel.DataAnnotations;
using System.ComponentModel.DataAnnotations.Schema;

namespace Interception.EntityFrameworkCore.Tests.Trackers.Reference;

public abstract class Row
{
    public int Id { get; set; }

    public string Name { get; set; } = "";
}

public sealed class Cart : Row
{
    [ConcurrencyCheck]
    public int Version { get; set; }

    public int Total { get; set; }

    public int Credit { get; set; }

    public List<Item> Items { get; } = [];

    [NotMapped]
    public Queue<string> Events { get; } = [];
}

public sealed class Item : Row
{
    public int CartId { get; set; }

    public int Count { get; set; }
}

/// <summary>Only hooks change it, and its concurrency token is data.</summary>
public sealed class Shelf : Row
{
    [ConcurrencyCheck]
    public int Stock { get; set; }
}

public sealed class Message : Row;

public sealed class CartDb(DbContextOptions<CartDb> options) : DbContext(options)
{
    public DbSet<Cart> Cart => Set<Cart>();

    public DbSet<Item> Item => Set<Item>();

    public DbSet<Shelf> Shelf => Set<Shelf>();

    public DbSet<Message> Message => Set<Message>();
}

/// <summary>What the hooks do. The library's trackers and the hand-written interceptor both call it.</summary>
public sealed class CartRules
{
    /// <summary>A service's queue, which is consumed for good.</summary>
    public Queue<int> Credits { get; } = [];

    public bool WritesSql { get; set; }

    /// <summary>The row whose hook throws, after it has done its work.</summary>
    public string? Refused { get; set; }

    public void Apply(CartDb db, Row row, EntityState state)
    {
        switch (row)
        {
            case Cart cart:
                ApplyToCart(db, cart, state);
                break;
            case Item item when state != EntityState.Unchanged:
                db.Shelf.Single().Stock -= item.Count;
                db.Cart.Local.SingleOrDefault(cart => cart.Items.Contains(item))?.Total += 1;
                break;
            case Message when state == EntityState.Added:
                row.Name += " stamped";
                break;
        }

        if (row.Name == Refused)
        {
            throw new FormatException();
        }
    }

    private void ApplyToCart(CartDb db, Cart cart, EntityState state)
    {
        while (cart.Events.TryDequeue(out var happened))
        {
            db.Add(new Message { Name = happened });
        }

        if (state is not (EntityState.Added or EntityState.Modified))
        {
            return;
        }

        cart.Version++;
        while (Credits.TryDequeue(out var amount))
        {
            cart.Credit += amount;
        }

        if (cart.Total > 100)
        {
            db.Add(new Message { Name = $"{cart.Name} is large" });
        }

        if (WritesSql)
        {
            db.Database.ExecuteSqlRaw(TestDatabase.Quote("insert into Message (Name) values ({0})"), $"{cart.Name} by SQL");
        }
    }
}
