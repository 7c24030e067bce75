// A program for release 0.1.0, and so to be left as it is. "write" fills two SQLite databases. "read" prints their schema and all that they
// contain, then uses them and its markers. .ci/check-packages compares what it prints on that release and on the working tree.
using System.Globalization;
using Autofac;
using Interception;
using Interception.Autofac;
using Interception.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore;
using Shop;
using Shop.Services;

CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
var builder = new ContainerBuilder();
builder.RegisterInterception(options => options.ForClasses("Shop.Services.Sales").Append(new CatchErrorAttribute(typeof(IOException))));
builder.RegisterModule<ShopModule>();
builder.RegisterDatabase(db => db.UseSqlite($"Data Source={Path.Combine(args[1], "shop.db")}"));
builder.RegisterDatabase("audit", db => db.UseSqlite($"Data Source={Path.Combine(args[1], "audit.db")}"));
using var container = builder.Build();
ModelContext[] contexts = [container.Resolve<ModelContext>(), container.ResolveKeyed<ModelContext>("audit")];
var sales = container.Resolve<Sales>();

if (args[0] == "write")
{
    Array.ForEach(contexts, context => context.Database.EnsureCreated());
    await sales.SellAsync("  Åsa O'Neil ", count: 2);
    return;
}

Array.ForEach(contexts, Print);
await sales.SellAsync("Bo", count: 5);
Array.ForEach(contexts, Print);
Console.WriteLine($"{sales.Offline()} {string.Join(' ', sales.Sizes())}");
Console.WriteLine(await sales.RefundAsync().ContinueWith(refund => refund.Exception?.InnerException?.GetType().Name, TaskScheduler.Default));

static void Print(ModelContext context)
{
    Console.WriteLine(context.Database.GenerateCreateScript());
    context.ChangeTracker.Clear();
    var set = typeof(DbContext).GetMethod(nameof(DbContext.Set), [])!;
    foreach (var entity in context.Model.GetEntityTypes().Where(type => !type.IsOwned() && !type.HasSharedClrType))
    {
        var rows = (IQueryable<object>)set.MakeGenericMethod(entity.ClrType).Invoke(context, [])!;
        entity.GetSkipNavigations().Aggregate(rows, (query, link) => query.Include(link.Name)).Load();
    }

    var lines = context.ChangeTracker.Entries()
        .Select(entry => $"{entry.Metadata.ShortName()} {string.Join(' ', entry.Properties.Select(value => $"{value.Metadata.Name}={value.CurrentValue}"))}");
    Console.WriteLine(string.Join('\n', lines.Order(StringComparer.Ordinal)));
}
