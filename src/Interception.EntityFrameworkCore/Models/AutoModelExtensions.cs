using Microsoft.EntityFrameworkCore;

namespace Interception.EntityFrameworkCore;

/// <summary>Brings auto-loaded models into a context of your own.</summary>
public static class AutoModelExtensions
{
    /// <summary>
    /// The annotation by which <see cref="ModelSetCustomizer{TInner}"/> knows that <c>OnModelCreating</c> has added the
    /// models. It then removes it.
    /// </summary>
    internal const string AddedMark = "Interception:AutoModelsAdded";

    /// <summary>
    /// Adds the classes and configurations that the container's modules found for the context's connection.
    /// </summary>
    /// <param name="modelBuilder">The argument of <c>OnModelCreating</c>.</param>
    /// <param name="context">
    /// The context, which <c>RegisterDatabase&lt;TContext&gt;</c> has tied to a connection.
    /// </param>
    /// <exception cref="InvalidOperationException">
    /// The context's options do not come from such a registration.
    /// </exception>
    public static ModelBuilder AddAutoModels(this ModelBuilder modelBuilder, DbContext context)
    {
        ArgumentNullException.ThrowIfNull(modelBuilder);
        ArgumentNullException.ThrowIfNull(context);
        var name = Names.Short(Proxy.GetOriginalType(context));
        var models = ModelSetExtension.Find(context) ?? throw new InvalidOperationException(
            $"This {name} belongs to no connection, so its models are not known. "
            + $"Call builder.RegisterDatabase<{name}>(...), "
            + $"and take the context or its DbContextOptions<{name}> from the container.");
        models.AddTo(modelBuilder);
        modelBuilder.Model.SetAnnotation(AddedMark, true);
        return modelBuilder;
    }
}
