using System.Text.Json;
using Microsoft.Extensions.DependencyInjection;

namespace Interception.EntityFrameworkCore.Tests.Trackers.Reference;

/// <summary>One seeded sequence, played on the context with the tracker and on the reference.</summary>
internal sealed class Play(FailedSave mode, int seed, IServiceProvider tracked, IServiceProvider plain) : IDisposable
{
    private static readonly Dictionary<string, Action<Side, Cart, int>> Edits = new()
    {
        ["set the total"] = (_, cart, number) => cart.Total = number % 2 == 0 ? 50 + number : 150 + number,
        ["raise an event"] = (_, cart, number) => cart.Events.Enqueue($"event {number % 2}"),
        ["add an item"] = (_, cart, number) => cart.Items.Add(new() { Name = $"item {number}", Count = 1 }),
        ["change an item"] = (_, cart, _) => cart.Items.MinBy(item => item.Name)?.Count += 1,
        ["remove an item"] = (_, cart, _) => cart.Items.Remove(cart.Items.MaxBy(item => item.Name)),
        ["add a cart"] = (side, _, number) => side.Db.Add(new Cart { Name = $"cart {number}", Items = { new() { Name = $"item {number}" } } }),
        ["queue a credit"] = (side, _, number) => side.Rules.Credits.Enqueue(number),
        ["another writer saves"] = (side, cart, _) =>
            side.Db.Cart.Where(row => row.Name == cart.Name).ExecuteUpdate(set => set.SetProperty(row => row.Version, row => row.Version + 1)),
    };

    private readonly Random _random = new(seed);
    private readonly Side _tracked = new(tracked);
    private readonly Side _reference = new(plain);

    public List<string> Log { get; } = [];

    /// <summary>For each save, "saved" or the name of its exception.</summary>
    public List<string> Outcomes { get; } = [];

    public void Dispose() => Both(side => side.Dispose());

    public async Task RunAsync(int steps)
    {
        // Undo's limits: it cannot take back SQL outside a transaction, or refill a service's queue.
        var isInTransaction = seed % 2 == 0;
        Both(side => side.Start(isInTransaction, writesSql: isInTransaction || mode == FailedSave.Keep));
        string[] edits = [.. Edits.Keys.Where(edit => edit != "queue a credit" || mode == FailedSave.Keep), "another writer saves"];
        for (var step = 0; step < steps; step++)
        {
            var (cart, edit) = (Pick([.. _reference.Db.Cart.Local.Select(row => row.Name).Order()]), Pick(edits));
            if (_random.Next(5) < 2)
            {
                await SaveAsync(Pick("", "", "", "a hook throws", "the database refuses"), cart);
                Assert.Equal(_reference.DescribeStored(), _tracked.DescribeStored());
            }
            else
            {
                Log.Add($"{cart}: {edit}");
                Both(side => Edits[edit](side, side.Cart(cart), step));
            }

            Assert.Equal(_reference.DescribeTracked(), _tracked.DescribeTracked());
        }
    }

    private async Task SaveAsync(string trouble, string cart)
    {
        var isAsync = _random.Next(2) == 0;
        Both(side => side.Rules.Refused = trouble == "a hook throws" ? cart : null);
        Both(side => side.Db.AddRange(trouble == "the database refuses" ? [new Item { Name = "stray", CartId = -1 }] : []));
        var failure = await _tracked.TrySaveAsync(isAsync);
        Outcomes.Add(failure?.GetType().Name ?? "saved");
        Log.Add($"save, {trouble}: {Outcomes[^1]}");

        // Under Undo a failed save has to be as none at all, so the reference makes none, and only confirms that there was a cause.
        if (mode == FailedSave.Keep || failure is null)
        {
            Assert.Equal((await _reference.TrySaveAsync(isAsync))?.GetType(), failure?.GetType());
        }
        else
        {
            Assert.True(failure is DbUpdateConcurrencyException conflict ? _reference.IsStale(NameIn(conflict)) : trouble != "", $"{failure}");
        }

        Both(side => side.Db.RemoveRange(side.Db.Item.Local.Where(item => item.Name == "stray").ToList()));
        if (failure is DbUpdateConcurrencyException lost)
        {
            Resolve(NameIn(lost), Pick("reload", "overrule", "overrule", "try again"));
        }

        static string NameIn(DbUpdateConcurrencyException conflict) => ((Cart)conflict.Entries.Single().Entity).Name;
    }

    private void Resolve(string cart, string how)
    {
        Log.Add($"{cart}: {how}");
        if (how == "reload")
        {
            Both(side => side.Db.Entry(side.Cart(cart)).Reload());
        }
        else if (how == "overrule")
        {
            Both(side => side.Db.Entry(side.Cart(cart)).OriginalValues.SetValues(side.Db.Entry(side.Cart(cart)).GetDatabaseValues()));

            // Undo's rule for a token: the next save starts from its new original value.
            var version = _reference.Db.Entry(_reference.Cart(cart)).Property(row => row.Version);
            version.CurrentValue = mode == FailedSave.Undo ? version.OriginalValue : version.CurrentValue;
        }
    }

    private string Pick(params string[] choices) => choices[_random.Next(choices.Length)];

    private void Both(Action<Side> action)
    {
        action(_tracked);
        action(_reference);
    }

    private sealed class Side(IServiceProvider services) : IDisposable
    {
        private readonly IServiceScope _scope = services.CreateScope();

        public CartDb Db => _scope.ServiceProvider.GetRequiredService<CartDb>();

        public CartRules Rules => _scope.ServiceProvider.GetRequiredService<CartRules>();

        public void Dispose() => _scope.Dispose();

        public void Start(bool isInTransaction, bool writesSql)
        {
            Db.Database.EnsureCreated();
            Db.Database.ExecuteSqlRaw(TestDatabase.Quote("delete from Item; delete from Cart; delete from Shelf; delete from Message"));
            Db.AddRange(new Shelf { Name = "shelf" }, new Cart { Name = "a" }, new Cart { Name = "b" });
            Db.SaveChanges();
            Rules.WritesSql = writesSql;
            _ = isInTransaction ? Db.Database.BeginTransaction() : null;
        }

        public Cart Cart(string name) => Db.Cart.Local.Single(cart => cart.Name == name);

        public bool IsStale(string name) =>
            Db.Entry(Cart(name)).Property(cart => cart.Version).OriginalValue != Db.Cart.AsNoTracking().Single(cart => cart.Name == name).Version;

        public Task<Exception?> TrySaveAsync(bool isAsync) =>
            Record.ExceptionAsync(async () => _ = isAsync ? await Db.SaveChangesAsync() : Db.SaveChanges());

        // By names, since the keys that a failed save has used up differ. The version is compared where it counts, in the database.
        public string DescribeTracked() => Lines(Db.ChangeTracker.Entries<Row>().Select(entry => $"{entry.State} {Describe(entry.Entity)}"));

        public string DescribeStored() => Lines(
        [
            .. Db.Cart.AsNoTracking().Include(cart => cart.Items).AsEnumerable().Select(cart => $"{Describe(cart)} version {cart.Version}"),
            .. Db.Item.AsNoTracking().AsEnumerable().Select(Describe),
            .. Db.Shelf.AsNoTracking().AsEnumerable().Select(Describe),
            .. Db.Message.AsNoTracking().AsEnumerable().Select(Describe),
        ]);

        private static string Lines(IEnumerable<string> lines) => string.Join('\n', lines.Order(StringComparer.Ordinal));

        private static string Describe(Row row) => row.Name + JsonSerializer.Serialize<object?>(row switch
        {
            Cart cart => new { cart.Total, cart.Credit, cart.Events, Items = cart.Items.Select(item => item.Name).Order() },
            Item item => item.Count,
            Shelf shelf => shelf.Stock,
            _ => null,
        });
    }
}
