using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using System.ComponentModel.DataAnnotations.Schema;
using Interception.EntityFrameworkCore.Tests.Trackers.Entities;
using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace Interception.EntityFrameworkCore.Tests.Trackers.Orders;

public sealed class Order : Entity, INamed
{
    public string Name { get; set; } = "";

    [ConcurrencyCheck]
    public int Version { get; set; }

    public int Revisions { get; set; }

    public int Priority { get; set; }

    public List<int> Scores { get; set; } = [];

    public List<Parcel> Parcels { get; set; } = [];

    public List<Remark> Remarks { get; } = [];

    public Address? Address { get; set; }

    public Size Size { get; set; } = new();

    public Size? Box { get; set; }

    public int? CourierId { get; set; }

    public Courier? Courier { get; set; }

    public List<Line> Lines { get; } = [];

    public List<Label> Labels { get; } = [];

    [NotMapped]
    public Queue<string> Events { get; } = [];

    [NotMapped]
    public Dictionary<string, int> Counters { get; } = [];

    [NotMapped]
    public ICollection<int>? Unmapped { get; set; }
}

public sealed class Line : Entity, INamed
{
    public string Name { get; set; } = "";

    public int OrderId { get; set; }
}

public sealed class Label : Entity, INamed
{
    public string Name { get; set; } = "";

    public List<Order> Orders { get; } = [];
}

public sealed class Courier : Entity, INamed
{
    public string Name { get; set; } = "";

    [ConcurrencyCheck]
    public int Jobs { get; set; }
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

public sealed class MeterConfiguration : IEntityTypeConfiguration<Meter>
{
    public void Configure(EntityTypeBuilder<Meter> builder) => builder.HasChangeTrackingStrategy(ChangeTrackingStrategy.ChangingAndChangedNotifications);
}

public sealed class Parcel
{
    public int Weight { get; set; }

    public List<int> Codes { get; set; } = [];

    public Size? Size { get; set; }

    public List<Tag> Tags { get; set; } = [];
}

public sealed class Remark
{
    public string Text { get; set; } = "";
}

public sealed class OrderConfiguration : IEntityTypeConfiguration<Order>
{
    public void Configure(EntityTypeBuilder<Order> builder)
    {
        builder.HasIndex(order => order.Name).IsUnique();
        builder.Property(order => order.Priority).HasDefaultValue(5);
        builder.ComplexProperty(order => order.Size);
        builder.ComplexProperty(order => order.Box).IsRequired(false);
        builder.OwnsMany(order => order.Remarks).ToJson();
        builder.ComplexCollection(order => order.Parcels, parcels =>
        {
            parcels.ToJson();
            parcels.ComplexProperty(parcel => parcel.Size).IsRequired(false);
            parcels.ComplexCollection(parcel => parcel.Tags);
        });
    }
}
