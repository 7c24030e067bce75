using System.Collections.Concurrent;
using Autofac;
using Interception.Autofac;

namespace Interception.EntityFrameworkCore;

/// <summary>
/// A container's connections and models. Modules and connections are added in any order, and read only once all are in.
/// A child scope that adds some gets a set-up of its own, starting from its parent's.
/// </summary>
internal sealed class DatabaseSetup
{
    private static readonly string Key = typeof(DatabaseSetup).FullName!;

    private readonly IDictionary<string, object?> _properties;
    private readonly List<Database> _databases;
    private readonly List<ModelGroup> _groups;
    private readonly ConcurrentDictionary<string, ModelSet> _models = new();

    private DatabaseSetup(IDictionary<string, object?> properties, DatabaseSetup? parent)
    {
        _properties = properties;
        _databases = [.. parent?._databases ?? []];
        _groups = [.. parent?._groups ?? []];
    }

    public IReadOnlyList<Database> Databases => _databases;

    public IReadOnlyList<ModelGroup> Groups => _groups;

    public static DatabaseSetup? Find(IDictionary<string, object?> properties) =>
        properties.TryGetValue(Key, out var found) ? (DatabaseSetup?)found : null;

    public static DatabaseSetup Install(ContainerBuilder builder)
    {
        var inherited = Find(builder.Properties);
        if (inherited?._properties == builder.Properties)
        {
            return inherited;
        }

        var setup = new DatabaseSetup(builder.Properties, inherited);
        builder.Properties[Key] = setup;

        // A child scope inherits its parent's checks, but is judged by its own connections.
        Installation.Install(builder).Use(new DatabaseCheck(setup));
        builder.RegisterSource(new DatabaseSource(setup));
        return setup;
    }

    public void Add(Database database)
    {
        if (database.Name is { } name && string.IsNullOrWhiteSpace(name))
        {
            throw new ArgumentException(
                "A connection's name cannot be blank. For the default connection, pass null or leave the name out.");
        }

        var withSameClass = _databases
            .Find(other => other.ContextType == database.ContextType && other.Name != database.Name);
        if (withSameClass is not null && database.ContextType != typeof(ModelContext))
        {
            throw new ArgumentException(
                $"{Names.Short(database.ContextType)} is already the context of "
                    + $"{Database.Describe(withSameClass.Name)}, "
                + "and EF ties options and migrations to the class. "
                + $"Give {Database.Describe(database.Name)} a class of its own.");
        }

        _databases.RemoveAll(other => other.Name == database.Name);
        _databases.Add(database);
    }

    public void Add(ModelGroup group)
    {
        _groups.Add(group);
        _models.Clear();
    }

    public ModelSet ModelsOf(string? connection) => _models.GetOrAdd(connection ?? "", _ =>
    {
        var groups = _groups.FindAll(group => group.Connection == connection);
        var classes = groups.SelectMany(group => group.Classes);
        return new ModelSet(classes, groups.SelectMany(group => group.Configurations));
    });
}
