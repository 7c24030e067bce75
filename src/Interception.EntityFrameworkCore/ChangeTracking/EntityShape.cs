using System.Runtime.CompilerServices;
using Microsoft.EntityFrameworkCore.Metadata;

namespace Interception.EntityFrameworkCore;

/// <summary>An entity type's members in arrays, so that a snapshot can keep their values by position.</summary>
internal sealed class EntityShape(IEntityType type)
{
    private static readonly ConditionalWeakTable<IEntityType, EntityShape> Shapes = [];

    /// <summary>The scalar properties, with those inside complex values.</summary>
    public IProperty[] Properties { get; } = [.. type.GetFlattenedProperties()];

    public IComplexProperty[] ComplexCollections { get; } =
        [.. type.GetFlattenedComplexProperties().Where(complex => complex.IsCollection)];

    public IForeignKey[] ForeignKeys { get; } = [.. type.GetForeignKeys()];

    public INavigationBase[] Navigations { get; } = [.. type.GetNavigations(), .. type.GetSkipNavigations()];

    public INavigationBase[] CollectionNavigations =>
        field ??= Array.FindAll(Navigations, navigation => navigation.IsCollection && !navigation.IsShadowProperty());

    /// <summary>
    /// Whether the type is the join entity of a many-to-many relationship. Those have to be tracked first, or EF makes
    /// up a new join entity for each pair that it finds in the navigations.
    /// </summary>
    public bool IsJoinEntity { get; } = type.GetForeignKeys().Any(key => key.GetReferencingSkipNavigations().Any());

    public static EntityShape Of(IEntityType type) => Shapes.GetOrAdd(type, static key => new EntityShape(key));
}
