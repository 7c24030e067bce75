using System.ComponentModel.DataAnnotations.Schema;
using System.Reflection;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata;

namespace Interception.EntityFrameworkCore;

/// <summary>
/// The classes and configurations of one connection. Equal sets make equal models, whatever container they come from.
/// </summary>
internal sealed class ModelSet : IEquatable<ModelSet>
{
    private static readonly MethodInfo ApplyConfiguration =
        typeof(ModelBuilder).GetMethod(nameof(ModelBuilder.ApplyConfiguration))!;

    private readonly int _hash;

    // Sorted, so that the model does not depend on the order in which modules load.
    public ModelSet(IEnumerable<Type> classes, IEnumerable<Type> configurations)
    {
        Classes = [.. classes.Distinct().OrderBy(type => type.FullName, StringComparer.Ordinal)];
        Configurations = [.. configurations.Distinct().OrderBy(type => type.FullName, StringComparer.Ordinal)];
        _hash = Classes.Concat(Configurations).Aggregate(0, HashCode.Combine);
    }

    public IReadOnlyList<Type> Classes { get; }

    public IReadOnlyList<Type> Configurations { get; }

    /// <summary>Each <c>T</c> for which the class is an <see cref="IEntityTypeConfiguration{TEntity}"/>.</summary>
    public static IEnumerable<Type> ConfiguredBy(Type type) =>
        from contract in type.GetInterfaces()
        where Types.Definition(contract) == typeof(IEntityTypeConfiguration<>)
        select contract.GenericTypeArguments[0];

    /// <summary>Whether an attribute says that the class is not an entity of its own.</summary>
    public static bool IsOptedOut(Type type) =>
        type.IsDefined(typeof(NotMappedAttribute))
        || type.IsDefined(typeof(OwnedAttribute))
        || type.IsDefined(typeof(ComplexTypeAttribute));

    public static void Configure(ModelBuilder model, Type configuration)
    {
        const BindingFlags Flags =
            BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.DoNotWrapExceptions;
        var instance = Activator.CreateInstance(configuration, Flags, null, null, null);
        foreach (var entity in ConfiguredBy(configuration))
        {
            var apply = ApplyConfiguration.MakeGenericMethod(entity);
            apply.Invoke(model, BindingFlags.DoNotWrapExceptions, null, [instance], null);
        }
    }

    /// <summary>
    /// The classes that can still be entities: the model so far has not made them owned, complex, a converted column,
    /// or ignored.
    /// </summary>
    public List<Type> EntitiesIn(ModelBuilder model)
    {
        var entities = model.Model.GetEntityTypes().ToList();
        var complex = entities.SelectMany(entity => entity.GetDeclaredComplexProperties())
            .SelectMany(WithNested)
            .Select(property => property.ComplexType)
            .ToList();
        var columnTypes = entities.Concat<IMutableTypeBase>(complex)
            .SelectMany(type => type.GetDeclaredProperties())
            .Select(column => column.ClrType)
            .SelectMany(type => type.GenericTypeArguments.Append(type.GetElementType() ?? type));
        var ownedOrShared = entities.Where(entity => entity.IsOwned() || entity.HasSharedClrType);
        var taken = ownedOrShared.Select(entity => entity.ClrType)
            .Concat(complex.Select(type => type.ClrType))
            .Concat(columnTypes)
            .ToHashSet();
        return [.. Classes.Where(IsFree)];

        bool IsFree(Type type) => !taken.Contains(type) && !model.Model.IsOwned(type) && !model.Model.IsIgnored(type);
    }

    public void AddTo(ModelBuilder model)
    {
        foreach (var configuration in Configurations)
        {
            Configure(model, configuration);
        }

        // The entities are added at the precedence of a DbSet property, so that what OnModelCreating says afterwards
        // still wins.
        var conventions = ((IConventionModel)model.Model).Builder;
        EntitiesIn(model).ForEach(type => conventions.Entity(type, fromDataAnnotation: true));
    }

    /// <summary>
    /// Removes the entities that <c>OnModelCreating</c> has since made complex or converted to a column. EF would keep
    /// such a class as both.
    /// </summary>
    public void RemoveNonEntities(ModelBuilder model)
    {
        var conventions = (IConventionModel)model.Model;
        foreach (var type in Classes.Except(EntitiesIn(model)))
        {
            if (conventions.FindEntityType(type) is { } entity && !entity.IsOwned() && entity.FindPrimaryKey() is null)
            {
                conventions.Builder.HasNoEntityType(entity, fromDataAnnotation: true);
            }
        }
    }

    public bool Equals(ModelSet? other) =>
        ReferenceEquals(this, other)
        || (other is not null
            && Classes.SequenceEqual(other.Classes)
            && Configurations.SequenceEqual(other.Configurations));

    public override bool Equals(object? obj) => Equals(obj as ModelSet);

    public override int GetHashCode() => _hash;

    private static IEnumerable<IMutableComplexProperty> WithNested(IMutableComplexProperty property) =>
        property.ComplexType.GetDeclaredComplexProperties().SelectMany(WithNested).Prepend(property);
}
