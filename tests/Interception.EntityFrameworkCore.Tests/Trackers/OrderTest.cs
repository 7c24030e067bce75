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

    /// <summary>The warnings that ask a hook to declare its mode.</summary>
    protected string[] ModeWarnings => [.. AllWarnings.Where(warning => warning.Contains("add OnFailedSave", StringComparison.Ordinal))];

    /// <summary>All other warnings.</summary>
    protected string[] Warnings => [.. AllWarnings.Except(ModeWarnings)];

    protected string[] AllWarnings => [.. Container.Logs().Where(entry => entry.Level == LogLevel.Warning).Select(entry => entry.Message)];

    protected virtual Type ScriptedTrackerType => typeof(ScriptedTracker);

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

    protected void StartWithOrders(IInterceptor? earlier = null, IInterceptor? later = null) => Start(builder =>
    {
        builder.RegisterType(ScriptedTrackerType).InstancePerLifetimeScope();
        builder.RegisterModule<OrdersModule>();
        builder.RegisterDatabase(null, (services, db) =>
        {
            Database.Use(db);
            db.AddInterceptors(earlier is null ? [] : [earlier]).UseEventTrackers(services).AddInterceptors(later is null ? [] : [later]);
        });
    });

    /// <summary>Starts with these trackers alone, registered in this order.</summary>
    protected void StartWith(params object[] trackers) => Start(builder =>
    {
        builder.RegisterModule<OrdersModule>();
        Array.ForEach(trackers, tracker => builder.RegisterInstance(tracker).As(tracker.GetType()));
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

    // EF leaves a complex collection null when it reloads, and cannot reload an order whose Box is null.
    protected void Reload(Order order)
    {
        var parcels = order.Parcels;
        Db.Entry(order).Reload();
        order.Parcels = parcels;
    }

    protected void DrainToAudits(Queue<string> events)
    {
        while (events.TryDequeue(out var happened))
        {
            AddAudit(happened);
        }
    }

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
