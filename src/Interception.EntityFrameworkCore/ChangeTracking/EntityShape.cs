using System.Runtime.CompilerServices;
using Microsoft.EntityFrameworkCore.Metadata;

namespace Interception.EntityFrameworkCore;

/// <summary>An entity type's members in arrays, so that a snapshot can keep their values by position.</summary>
internal sealed class EntityShape(IEntityType type)
{
    private static readonly ConditionalWeakTable<IEntityType, EntityShape> Shapes = [];

    /// <summary>The scalar properties, with those inside complex values.</summary>
    public IProperty[] Properties { get; } = [.. type.GetFlattenedProperties()];

    public IComplexProperty[] ComplexCollections { get; } = [.. type.GetFlattenedComplexProperties().Where(complex => complex.IsCollection)];

    public IForeignKey[] ForeignKeys { get; } = [.. type.GetForeignKeys()];

    public INavigationBase[] Navigations { get; } = [.. type.GetNavigations(), .. type.GetSkipNavigations()];

    public INavigationBase[] CollectionNavigations { get; } =
        [.. type.GetNavigations().Concat<INavigationBase>(type.GetSkipNavigations()).Where(link => link.IsCollection && !link.IsShadowProperty())];

    /// <summary>Whether it links two entities of a many-to-many relationship. EF makes up a new link for an entity that is tracked before its own.</summary>
    public bool IsLink { get; } = type.GetForeignKeys().Any(key => key.GetReferencingSkipNavigations().Any());

    public static EntityShape Of(IEntityType type) => Shapes.GetOrAdd(type, static key => new EntityShape(key));
}
