using Interception.Autofac;
using Microsoft.EntityFrameworkCore;

namespace Interception.EntityFrameworkCore;

/// <summary>
/// Makes the classes that the patterns match entities of a connection, with each
/// <see cref="IEntityTypeConfiguration{TEntity}"/> that is found beside them. A table is named exactly like its class,
/// without the namespace, unless it is configured otherwise.
/// </summary>
/// <param name="globs">Globs such as <c>Models/**</c>, relative to the module's namespace.</param>
[AttributeUsage(AttributeTargets.Class, AllowMultiple = true)]
public sealed class AutoModelsAttribute(params string[] globs) : ModuleGlobAttribute(globs), IModuleExtension
{
    /// <summary>The name that the connection has in <c>RegisterDatabase</c>. Null for the default connection.</summary>
    public string? Connection { get; set; }

    void IModuleExtension.Apply(ModuleContext context) =>
        DatabaseSetup.Install(context.Builder).Add(new ModelSearch(this, context).Run());
}
