using System.Reflection;
using Microsoft.EntityFrameworkCore;

namespace Interception.EntityFrameworkCore;

/// <summary>
/// The <see cref="DbSet{TEntity}"/> properties of a context class. EF makes an entity of each, and names its table
/// after it.
/// </summary>
internal static class SetProperties
{
    public static IEnumerable<(string Name, Type Entity)> Of(Type contextType) =>
        contextType.GetProperties(BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic)
            .Where(property => Types.Definition(property.PropertyType) == typeof(DbSet<>))
            .Select(property => (property.Name, property.PropertyType.GenericTypeArguments[0]));
}
