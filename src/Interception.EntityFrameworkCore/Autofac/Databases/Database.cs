using Autofac;
using Microsoft.EntityFrameworkCore;

namespace Interception.EntityFrameworkCore;

/// <summary>A registered connection.</summary>
/// <param name="Name">The connection's name, or null for the default one.</param>
/// <param name="ContextType">The class of its context.</param>
/// <param name="Resolve">Gets the scope's context.</param>
internal sealed record Database(string? Name, Type ContextType, Func<IComponentContext, DbContext> Resolve)
{
    public static string Describe(string? name) => name is null ? "the default connection" : $"\"{name}\"";

    public static string Describe(IEnumerable<Database> databases) =>
        string.Join(", ", databases.Select(database => Describe(database.Name)));
}
