using System.ComponentModel.DataAnnotations.Schema;
using System.Reflection;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata;

namespace Interception.EntityFrameworkCore;

/// <summary>
/// Finds classes that would share a table by accident. The real model needs the provider, whose options may need a
/// request or a server, so this reads a draft that has the configurations but none of EF's conventions. EF checks the
/// real one at first use.
/// </summary>
internal sealed class TableCheck
{
    private readonly ModelBuilder _draft = new();
    private readonly HashSet<Type> _unknown = [];
    private readonly ILookup<Type, string> _setNames;
    private readonly List<Type> _entities;

    public TableCheck(ModelSet models, Type contextType)
    {
        foreach (var configuration in models.Configurations)
        {
            try
            {
                ModelSet.Configure(_draft, configuration);
            }
            catch (Exception)
            {
                // The configuration may rely on a convention that the draft lacks. If it is really broken, the real
                // model fails with the same exception.
                _unknown.UnionWith(ModelSet.ConfiguredBy(configuration));
            }
        }

        _setNames = SetProperties.Of(contextType).ToLookup(property => property.Entity, property => property.Name);
        _entities = [.. models.EntitiesIn(_draft).Union(_setNames.Select(names => names.Key))];
    }

    /// <summary>
    /// Each table with more than one class. Names that differ only in case are one table to many databases.
    /// </summary>
    public IEnumerable<(string Table, List<Type> Classes)> Shared() =>
        from entity in _entities
        let table = TableOf(entity)
        where table is not null
        group (entity, table) by table.ToUpperInvariant() into sharers
        let classes = sharers.Select(sharer => sharer.entity).ToList()
        where classes.DistinctBy(RootOf).Count() > 1 && !IsSplitOnPurpose(classes)
        select (sharers.First().table, classes);

    private static string? Qualified(string? schema, string? table) =>
        schema is null || table is null ? table : $"{schema}.{table}";

    private Type RootOf(Type entity) => Types.Hierarchy(entity).Last(_entities.Contains);

    private string? TableOf(Type entity)
    {
        var configured = _draft.Model.FindEntityType(entity);
        if (configured?.FindAnnotation(RelationalAnnotationNames.TableName) is { } name)
        {
            return Qualified(configured[RelationalAnnotationNames.Schema] as string, name.Value as string);
        }

        if (_unknown.Contains(entity) || (configured is not null && configured.GetTableName() is null))
        {
            return null;
        }

        if (entity.GetCustomAttribute<TableAttribute>(inherit: false) is { } table)
        {
            return Qualified(table.Schema, table.Name);
        }

        var root = RootOf(entity);
        var strategy = _draft.Model.FindEntityType(root)?[RelationalAnnotationNames.MappingStrategy];
        var hasOwnTable = root == entity
            || strategy is RelationalAnnotationNames.TptMappingStrategy or RelationalAnnotationNames.TpcMappingStrategy;
        return !hasOwnTable ? null : _setNames[entity].ToList() is [var setName] ? setName : Names.Short(entity);
    }

    // Table splitting: each class names the table, and is tied to another of them.
    private bool IsSplitOnPurpose(List<Type> classes) => classes.TrueForAll(entity =>
        NamesItsTable(entity)
        && classes.Exists(other => other != entity && (Refers(entity, other) || Refers(other, entity))));

    private bool NamesItsTable(Type entity) =>
        entity.IsDefined(typeof(TableAttribute))
        || _draft.Model.FindEntityType(entity)?.FindAnnotation(RelationalAnnotationNames.TableName) is not null;

    private bool Refers(Type from, Type to)
    {
        var foreignKeys = _draft.Model.FindEntityType(from)?.GetForeignKeys() ?? [];
        return Array.Exists(from.GetProperties(), property => property.PropertyType == to)
            || foreignKeys.Any(key => key.PrincipalEntityType.ClrType == to);
    }
}
