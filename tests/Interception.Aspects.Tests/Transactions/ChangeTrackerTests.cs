using System.Text.Json;
using System.Text.RegularExpressions;
using Microsoft.EntityFrameworkCore;

namespace Interception.Aspects.Tests.Transactions;

public abstract class ChangeTrackerTests(ContainerKind kind) : TransactionTest(kind)
{
    private const string Refused = "refused";

    private static readonly Dictionary<string, Action<ShopDb, Order, string>> Edits = new()
    {
        ["value"] = (_, order, tag) => order.Name += tag,
        ["primitive collection"] = (_, order, _) => order.Customer?.Scores.Add(1),
        ["complex value"] = (_, order, tag) => order.Box = new() { Height = tag[0] },
        ["complex value removed"] = (_, order, _) => order.Box = null,
        ["complex item"] = (_, order, _) => order.Parcels[0].Sizes[0].Height++,
        ["complex item added"] = (_, order, _) => order.Parcels.Add(new() { Weight = 9, Sizes = [new()] }),
        ["owned value"] = (_, order, tag) => order.Billing?.City += tag,
        ["owned value replaced"] = (_, order, tag) => order.Billing = new() { City = tag },
        ["owned value removed"] = (_, order, _) => order.Shipping = null,
        ["owned item added"] = (_, order, tag) => order.Remarks.Add(new() { Text = tag }),
        ["owned item removed"] = (_, order, _) => order.Remarks.RemoveAt(0),
        ["child"] = (_, order, _) => order.Lines[0].Count++,
        ["child added"] = (db, order, tag) => db.Add(new Line { OrderId = order.Id, Name = tag }),
        ["child cut loose"] = (_, order, _) => order.Lines.RemoveAt(0),
        ["child removed"] = (db, order, _) => db.Remove(order.Lines[^1]),
        ["reference loaded"] = (db, _, _) => db.Set<Supplier>().Load(),
        ["reference replaced"] = (_, order, tag) => order.Lines[0].Supplier = new() { Name = tag },
        ["foreign key cleared"] = (_, order, _) => order.Lines[0].SupplierId = null,
        ["referenced entity removed"] = (db, _, _) => db.RemoveRange(db.Set<Supplier>().ToList()),
        ["one-to-one loaded"] = (db, _, _) => db.Set<Card>().Load(),
        ["one-to-one replaced"] = (db, order, tag) =>
        {
            db.Set<Card>().Load();
            order.Customer?.Card = new() { Name = tag };
        },
        ["owned value of principal replaced"] = (_, order, tag) => order.Customer?.Home = new() { City = tag },
        ["link added"] = (_, order, tag) => order.Labels.Add(new() { Name = tag }),
        ["link removed"] = (_, order, _) => order.Labels.RemoveAt(0),
        ["linked entity removed"] = (db, order, _) => db.Remove(order.Labels[^1]),
        ["one-way link added"] = (_, order, tag) => order.Customer?.Labels.Add(new() { Name = tag }),
        ["principal replaced"] = (_, order, tag) => order.Customer = new() { Name = tag },
        ["principal removed"] = (db, order, _) => db.RemoveRange(order.Customer is null ? [] : [order.Customer]),
        ["graph added"] = (db, _, tag) => db.Add(NewOrder(tag)),
        ["graph removed"] = (db, order, _) => db.Remove(order),
        ["key without navigation"] = (db, _, tag) => db.Note(tag).CustomerId = db.Add(new Customer { Name = tag }).Property(it => it.Id).CurrentValue,
        ["notifying entity"] = (db, _, _) => db.Meters.Local.First().Reading++,
        ["notifying entity added"] = (db, _, _) => db.Add(new Meter { Reading = 7 }),
        ["detached"] = (db, order, _) => db.Entry(order.Lines[0]).State = EntityState.Detached,
        ["attached"] = (db, order, _) =>
        {
            db.ChangeTracker.Clear();
            db.Attach(order);
        },
        ["cleared"] = (db, _, _) => db.ChangeTracker.Clear(),
    };

    [Theory, Sqlite, PostgreSql]
    public void Failed_call_leaves_no_trace_of_any_edit_and_keeps_the_callers(Provider provider) =>
        AssertNoTrace(provider, [.. Edits.Keys.SelectMany(CasesOf)], mostRefused: 0);

    [Theory, Sqlite]
    public void Failed_call_leaves_no_trace_of_mixed_edits(Provider provider)
    {
        var random = new Random(this is OnAutofac ? 1 : 2);
        string[] steps = [.. Edits.Keys, .. Enumerable.Repeat("saved", 6), .. Enumerable.Repeat("nested", 4)];

        AssertNoTrace(provider, [.. Enumerable.Range(0, 150).Select(_ => new Case(Some([.. Edits.Keys], 3), Some(steps, 6)))], mostRefused: 5);

        string[] Some(string[] choices, int most) => random.GetItems(choices, random.Next(1, most + 1));
    }

    [Theory, Sqlite, PostgreSql]
    public void What_a_failed_call_has_loaded_leaves_the_navigations(Provider provider)
    {
        Start(provider);
        Db.Add(NewOrder("stored"));
        Db.SaveChanges();
        Db.ChangeTracker.Clear();
        var order = Db.Orders.Single();

        Work.Fail(() => Load(Db));

        Assert.Null(order.Customer);
        Assert.Empty(order.Lines);
        Assert.False(Db.Entry(order).Collection(it => it.Lines).IsLoaded);
        Assert.Equal(0, Db.SaveChanges());
        Assert.Equal(3, Load(Db).Single().Lines.Count);
    }

    [Theory, Sqlite, PostgreSql]
    public void Orphan_that_waits_for_the_save_is_still_deleted(Provider provider)
    {
        Start(provider);
        Db.ChangeTracker.DeleteOrphansTiming = Microsoft.EntityFrameworkCore.ChangeTracking.CascadeTiming.OnSaveChanges;
        var order = Db.Add(NewOrder("stored")).Entity;
        Db.SaveChanges();
        order.Lines.RemoveAt(0);

        Work.Fail(() => Db.SaveChanges());
        Db.SaveChanges();

        Assert.Equal(2, Elsewhere(db => db.Set<Line>().Count()));
    }

    [Theory, Sqlite]
    public void Collection_that_was_null_stays_null(Provider provider)
    {
        Start(provider);
        Db.Add(NewOrder("stored"));
        Db.SaveChanges();
        Db.ChangeTracker.Clear();
        var customer = Db.Customers.Single();

        Work.Run(() => Assert.Null(customer.Orders));
        Work.Fail(Db.Orders.Load);

        Assert.Null(customer.Orders);
    }

    [Theory, Sqlite]
    public void Changes_that_the_caller_has_yet_to_detect_are_kept(Provider provider)
    {
        Start(provider);
        var order = Work.Get(() => Db.Add(NewOrder("stored")).Entity);
        Db.ChangeTracker.AutoDetectChangesEnabled = false;
        order.Name = "renamed";
        order.Lines.Add(new() { Name = "nib" });
        order.Labels.Add(new() { Name = "pink" });

        Work.Fail(Db.ChangeTracker.Clear);
        Db.ChangeTracker.DetectChanges();
        Db.SaveChanges();

        var stored = Elsewhere(Load).Single();
        Assert.Equal(("renamed", 4, 4), (stored.Name, stored.Lines.Count, stored.Labels.Count));
        Assert.False(Db.ChangeTracker.AutoDetectChangesEnabled);
    }

    [Theory, Sqlite]
    public void Changed_key_is_taken_back(Provider provider)
    {
        Start(provider);
        var note = Work.Get(() => Db.Note("a"));

        Assert.Throws<InvalidOperationException>(() => Work.Run(() => note.Id = 404));

        Assert.Equal(1, note.Id);
        Assert.Equal(0, Db.SaveChanges());
    }

    [Theory, Sqlite]
    public void Tracker_that_cannot_be_put_back_is_cleared(Provider provider)
    {
        Start(provider);
        Db.Note("caller's");

        Work.Fail(() =>
        {
            Db.Note("failed");
            Db.ChangeTracker.StateChanged += (_, _) => throw new IOException();
        });

        Assert.Empty(Db.ChangeTracker.Entries());
        Assert.IsType<IOException>(Assert.Single(Warnings).Exception);
    }

    private static Case[] CasesOf(string edit) => [new([], [edit, "saved"]), new([edit], [edit]), new([edit], ["saved", edit])];

    private static Order NewOrder(string name) => new()
    {
        Name = name,
        Customer = new() { Name = name, Home = new(), Card = new(), Labels = { new() { Name = "regular" } } },
        Billing = new() { City = "Oslo" },
        Shipping = new() { City = "Bergen" },
        Box = new() { Height = 1 },
        Parcels = [new() { Sizes = [new()] }],
        Remarks = { new() { Text = "a" }, new() { Text = "b" }, new() { Text = "c" } },
        Lines = { new() { Name = "ink", Supplier = new() }, new() { Name = "pad" }, new() { Name = "pen" } },
        Labels = { new() { Name = "red" }, new() { Name = "green" }, new() { Name = "blue" } },
    };

    private static List<Order> Load(ShopDb db) =>
        [.. db.Orders.Include(order => order.Lines).Include(order => order.Labels).Include(order => order.Customer.Labels).AsSplitQuery()];

    // EF's own view of all that it tracks. Temporary keys are made anew, and the view of a navigation depends on whether it was ever asked for.
    private static string Describe(ShopDb db)
    {
        _ = db.ChangeTracker.Entries().ToList().SelectMany(entry => entry.Navigations).ToList();
        var view = Regex.Replace(db.ChangeTracker.DebugView.LongView, @"-2147\d+(?: (?:PK|FK|Temporary|Unknown))*", "new");
        var entities = Regex.Split(view, @"\n(?=\S)");
        var objects = db.Orders.Local.OrderBy(order => order.Name).Select(order => new { order.Id, order.Parcels, order.Box, order.Remarks });
        return string.Join('\n', entities.Select(entity => entity.Trim()).Order(StringComparer.Ordinal)) + JsonSerializer.Serialize(objects);
    }

    // By names, since a rollback does not give back the keys that a sequence has handed out.
    private static string DescribeStored(ShopDb db) => JsonSerializer.Serialize(new
    {
        Orders = Load(db).OrderBy(order => order.Name).Select(order => new
        {
            order.Name,
            Values = new object[] { order.Billing, order.Shipping, order.Box, order.Parcels, order.Remarks, order.Customer?.Name, order.Customer?.Scores },
            Lines = order.Lines.Select(line => $"{line.Name} {line.Count}").Order(),
            Labels = order.Labels.Concat(order.Customer?.Labels ?? []).Select(label => label.Name).Order(),
        }),
        Meters = db.Meters.Select(meter => meter.Reading).OrderBy(reading => reading),
        Supplied = db.Set<Line>().Where(line => line.Supplier != null).Select(line => line.Name + line.Supplier.Name).OrderBy(text => text),
        Customers = db.Customers.Select(customer => customer.Name + customer.Home.City + (customer.Card.Name ?? "none")).OrderBy(text => text),
        Notes = from note in db.Notes join customer in db.Customers on note.CustomerId equals customer.Id orderby note.Text select note.Text + customer.Name,
    });

    /// <summary>Fails after the steps. Those after "nested" are in a call of their own, which fails first.</summary>
    private static void Fail(Work work, ShopDb db, Order order, string[] steps) => work.Fail(() => Record.Exception(() =>
    {
        // EF refuses some sequences, which is one more way to fail.
        foreach (var step in steps.TakeWhile(step => step != "nested"))
        {
            Edits.GetValueOrDefault(step, (_, _, _) => db.SaveChanges())(db, order, $"failed {steps.Length}");
        }

        if (Array.IndexOf(steps, "nested") is >= 0 and var nested)
        {
            Fail(work, db, order, steps[(nested + 1)..]);
            db.SaveChanges();
        }
    }));

    /// <summary>Compares each case with the caller's edits alone. Where the database refuses those, it has to refuse them both times.</summary>
    private void AssertNoTrace(Provider provider, Case[] cases, int mostRefused)
    {
        Start(provider);
        Db.AddRange(NewOrder("stored"), new Meter());
        Db.SaveChanges();
        var (failures, refused) = (new List<string>(), 0);
        foreach (var (callers, calls) in cases)
        {
            var expected = Outcome(callers, calls: null);
            refused += expected.EndsWith(Refused, StringComparison.Ordinal) ? 1 : 0;
            if (Record.Exception(() => Assert.Equal(expected, Outcome(callers, calls))) is { } error)
            {
                failures.Add($"{string.Join(", ", callers)} | {string.Join(", ", calls)}: {error.Message}");
            }
        }

        Assert.True(failures.Count == 0, string.Join('\n', failures.Concat(Warnings.Select(entry => $"{entry.Exception}"))));
        Assert.True(refused <= mostRefused, $"Only {cases.Length - refused} of {cases.Length} cases got as far as comparing the stored rows.");
        Assert.Empty(Warnings);
    }

    /// <summary>What the context holds after the caller's edits and the failed call, and what the database holds after one more save.</summary>
    private string Outcome(string[] callers, string[]? calls)
    {
        using var scope = App.Services.CreateScope();
        var db = scope.ServiceProvider.GetRequiredService<ShopDb>();
        using var transaction = db.Database.BeginTransaction();
        var order = Load(db).Single();
        db.Meters.Load();
        foreach (var (index, edit) in callers.Index())
        {
            Edits[edit](db, order, $"caller {index}");
        }

        db.ChangeTracker.DetectChanges();
        if (calls is not null)
        {
            Fail(scope.ServiceProvider.GetRequiredService<Work>(), db, order, calls);
        }

        db.ChangeTracker.DetectChanges();

        // Mixed with others, these two leave what no save reads, such as a deleted entity in a navigation, and that is not all put back.
        var isExact = callers.Length <= 1 || !callers.Any(edit => edit is "graph removed" or "attached");
        var tracked = isExact ? Describe(db) : "";
        var written = 0;
        if (Record.Exception(() => written = db.SaveChanges()) is { } refusal)
        {
            return $"{tracked}\n{Assert.IsType<DbUpdateException>(refusal).InnerException?.Message}\n{Refused}";
        }

        db.ChangeTracker.Clear();
        return $"{tracked}\n{written} written\n{DescribeStored(db)}";
    }

    private sealed record Case(string[] Callers, string[] Calls);

    public sealed class OnAutofac() : ChangeTrackerTests(ContainerKind.Autofac);

    public sealed class OnMicrosoft() : ChangeTrackerTests(ContainerKind.Microsoft);
}
