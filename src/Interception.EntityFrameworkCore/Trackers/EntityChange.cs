using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata;

namespace Interception.EntityFrameworkCore;

/// <summary>What one save does to one entity. A hook gets it by taking a parameter of this type.</summary>
public sealed class EntityChange
{
    private readonly IEntityType _type;

    internal EntityChange(
        DbContext context,
        IEntityType type,
        object entity,
        EntityEvent happened,
        IReadOnlyList<PropertyChange> properties)
    {
        _type = type;
        Context = context;
        Entity = entity;
        Event = happened;
        Properties = properties;
    }

    /// <summary>The saving context.</summary>
    public DbContext Context { get; }

    /// <summary>The entity.</summary>
    public object Entity { get; }

    /// <summary>
    /// What the save does to the entity. It is a single event, so never <see cref="EntityEvent.Save"/>.
    /// </summary>
    public EntityEvent Event { get; }

    /// <summary>
    /// The modified properties for an update, all of them for an insert or a delete, and none for an unchanged entity.
    /// </summary>
    public IReadOnlyList<PropertyChange> Properties { get; }

    /// <summary>Whether <see cref="Properties"/> has the property, or one inside it.</summary>
    /// <param name="name">A property's name, or a path such as <c>Address.City</c>.</param>
    /// <exception cref="ArgumentException">
    /// The entity has no such mapped property, so the answer could never be true.
    /// </exception>
    public bool HasChanged(string name)
    {
        ArgumentException.ThrowIfNullOrEmpty(name);
        if (!IsMapped(_type, name.Split('.')))
        {
            throw new ArgumentException(
                $"{Names.Short(_type.ClrType)} has no mapped property '{name}'. "
                + "For a reference to another entity, name its foreign key.",
                nameof(name));
        }

        return Properties.Any(change =>
            change.Name.StartsWith(name, StringComparison.Ordinal)
            && (change.Name.Length == name.Length || change.Name[name.Length] == '.'));
    }

    // A tracker for a base class may ask about a property that only some of the derived entities have.
    private static bool IsMapped(ITypeBase type, string[] path)
    {
        var root = type is IEntityType entity ? entity.GetRootType() : type;
        var isLast = path.Length == 1;
        return root.FindMembersInHierarchy(path[0]).Any(member => member switch
        {
            IProperty => isLast,
            IComplexProperty complex => isLast || (!complex.IsCollection && IsMapped(complex.ComplexType, path[1..])),
            INavigation { ForeignKey.IsOwnership: true, IsOnDependent: false } owned =>
                isLast || IsMapped(owned.TargetEntityType, path[1..]),
            _ => false,
        });
    }
}
