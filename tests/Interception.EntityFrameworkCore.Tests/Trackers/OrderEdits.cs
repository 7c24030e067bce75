using Interception.EntityFrameworkCore.Tests.Trackers.Orders;

namespace Interception.EntityFrameworkCore.Tests.Trackers;

/// <summary>Each way to change a full order. Done twice, each gives another result than done once, or fails.</summary>
public static class OrderEdits
{
    private static readonly Dictionary<string, Action<Order>> ByName = new()
    {
        ["number"] = order => order.Revisions++,
        ["primitive collection"] = order => order.Scores.Add(2),
        ["complex value"] = order => order.Size.Height++,
        ["complex value replaced"] = order => order.Size = new() { Height = order.Size.Height + 1 },
        ["optional complex value"] = order => order.Box = new() { Height = (order.Box?.Height ?? 0) + 1 },
        ["complex item"] = order => order.Parcels[0].Weight++,
        ["complex item added"] = order => order.Parcels.Add(new() { Weight = 9 }),
        ["complex item removed"] = order => order.Parcels.RemoveAt(1),
        ["nested complex item"] = order => order.Parcels[0].Tags[0].Text += "+",
        ["nested primitive collection"] = order => order.Parcels[0].Codes.Add(2),
        ["owned value"] = order => order.Address.City += "+",
        ["owned value replaced"] = order => order.Address = new() { City = order.Address.City + "+" },
        ["owned value removed"] = order => (order.Revisions, order.Address) = (order.Address.City.Length, null),
        ["owned item"] = order => order.Remarks[0].Text += "+",
        ["owned item added"] = order => order.Remarks.Add(new() { Text = "second" }),
        ["owned item removed"] = order => order.Remarks.RemoveAt(0),
        ["child"] = order => order.Lines.Single(line => line.Name.StartsWith('p')).Name += "+",
        ["child added"] = order => order.Lines.Add(new() { Name = "pad" }),
        ["child removed"] = order => order.Lines.Remove(order.Lines.Single(line => line.Name == "pen")),
        ["link added"] = order => order.Labels.Add(new() { Name = "blue" }),
        ["link removed"] = order => order.Labels.RemoveAt(0),
        ["principal"] = order => order.Courier.Jobs++,
        ["principal replaced"] = order => order.Courier = new() { Name = order.Courier.Name + "+" },
        ["principal removed"] = order => (order.Revisions, order.Courier) = (order.Courier.Name.Length, null),
    };

    public static TheoryData<string> All => [.. ByName.Keys];

    public static string[] OfCollectionValues =>
        ["complex item", "complex item added", "complex item removed", "nested complex item", "nested primitive collection", "primitive collection"];

    public static Order Apply(string edit, Order order)
    {
        ByName[edit](order);
        return order;
    }
}
