using System.ComponentModel.DataAnnotations;
using Microsoft.EntityFrameworkCore;
using ShopApi.Features.Catalog.Models;

namespace ShopApi.Features.Catalog;

public sealed record NewProduct([Required, StringLength(80)] string Name, [Range(0.01, 100_000)] decimal Price, [Range(0, 100_000)] int Stock);

public sealed class TrimName : IPipe<NewProduct>
{
    public ValueTask<NewProduct> TransformAsync(NewProduct value, PipeContext context) => new(value with { Name = value.Name.Trim() });
}

[Log]
public sealed class ProductService(DbSet<Product> products, ModelContext db)
{
    public const string Catalog = "catalog";

    [Cache(Seconds = 60, Tags = [Catalog])]
    public Task<List<Product>> ListAsync() => products.AsNoTracking().OrderBy(product => product.Id).ToListAsync();

    public ValueTask<Product?> FindAsync(int id) => products.FindAsync(id);

    [Validate, Evict(Catalog)]
    public async Task<Product> AddAsync([Pipe<TrimName>] NewProduct product)
    {
        var added = products.Add(new() { Name = product.Name, Price = product.Price, Stock = product.Stock }).Entity;
        await db.SaveChangesAsync();
        return added;
    }
}
