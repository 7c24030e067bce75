using System.Text.Json;
using Interception.EntityFrameworkCore.Tests.Trackers.Entities;
using Interception.EntityFrameworkCore.Tests.Trackers.Orders;
using Microsoft.EntityFrameworkCore.Diagnostics;
using Microsoft.Extensions.Logging;

namespace Interception.EntityFrameworkCore.Tests.Trackers;

[AutoModels("Orders/**")]
public sealed class OrdersModule : FeatureModule;

/// <summary>A <see cref="TrackerTest"/> that also has orders, which have a concurrency token and each kind of property.</summary>
public abstract class OrderTest(TestDatabase database) : TrackerTest(database)
{
    protected string[] StoredOrders => Database.Column("select Name from Order order by Name");

    protected string[] StoredAudits => Database.Column("select Text from Audit order by Text");

    protected PostHookException[] Reported => [.. Container.Logs().Select(entry => entry.Exception).OfType<PostHookException>()];

    protected string[] Warnings => [.. Container.Logs().Where(entry => entry.Level == LogLevel.Warning).Select(entry => entry.Message)];

    /// <summary>All that an order holds, but for generated keys.</summary>
    protected static string Describe(Order order) => JsonSerializer.Serialize(new
    {
        order.Name,
        order.Revisions,
        order.Scores,
        order.Parcels,
        order.Remarks,
        order.Address,
        order.Size,
        order.Box,
        Courier = order.Courier is { } courier ? $"{courier.Name} {courier.Jobs}" : null,
        Lines = order.Lines.Select(line => line.Name).Order(),
        Labels = order.Labels.Select(label => label.Name).Order(),
    });

    protected static Order FullOrder(string name) => new()
    {
        Name = name,
        Scores = [1],
        Parcels = [new() { Weight = 1, Codes = [1], Tags = [new() { Text = "a" }] }, new() { Weight = 7, Size = new() { Height = 1 } }],
        Remarks = { new() { Text = "first" } },
        Address = new() { City = "Oslo" },
        Courier = new() { Name = "post" },
        Lines = { new() { Name = "pen" }, new() { Name = "ink" } },
        Labels = { new() { Name = "red" } },
    };

    protected static Action<EntityChange> ForOrders(Action<Order> action) => change =>
    {
        if (change.Entity is Order order)
        {
            action(order);
        }
    };

    protected void StartWithOrders(IInterceptor? earlier = null, IInterceptor? later = null) => Start<ScriptedTracker>(builder =>
    {
        builder.RegisterModule<OrdersModule>();
        builder.RegisterDatabase(null, (services, db) =>
        {
            Database.Use(db);
            db.AddInterceptors(earlier is null ? [] : [earlier]).UseEventTrackers(services).AddInterceptors(later is null ? [] : [later]);
        });
    });

    protected Order AddOrder(string name) => Db.Add(new Order { Name = name }).Entity;

    protected void AddAudit(string text) => Db.Add(new Audit { Text = text });

    protected void SaveAudit(string text)
    {
        AddAudit(text);
        Db.SaveChanges();
    }

    protected void InsertAudit(string text) => Db.Database.ExecuteSqlRaw(TestDatabase.Quote("insert into Audit (Text) values ({0})"), text);

    protected Order Stored(Order order)
    {
        Db.Add(order);
        Db.SaveChanges();
        NewNotes();
        return order;
    }

    protected string DescribeStored(string name)
    {
        var orders = Db.Set<Order>().AsNoTracking().Include(order => order.Lines).Include(order => order.Labels).Include(order => order.Courier);
        return Describe(orders.Single(order => order.Name == name));
    }

    /// <summary>Changes every order behind the context's back, in its transaction if it has one.</summary>
    protected void CauseConflict() => Db.Set<Order>().ExecuteUpdate(set => set.SetProperty(order => order.Version, order => order.Version + 1));

    protected async Task SaveIntoConflictAndOverrule(bool isAsync)
    {
        CauseConflict();
        var conflict = await Assert.ThrowsAsync<DbUpdateConcurrencyException>(() => Save(isAsync));
        Assert.NotEmpty(conflict.Entries);
        foreach (var version in Db.ChangeTracker.Entries<Order>().Select(entry => entry.Property(order => order.Version)))
        {
            version.OriginalValue++;
        }
    }
}
