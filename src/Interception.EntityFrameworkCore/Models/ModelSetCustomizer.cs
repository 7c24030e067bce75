using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Infrastructure;
using Microsoft.Extensions.DependencyInjection;

namespace Interception.EntityFrameworkCore;

/// <summary>
/// Runs after <c>OnModelCreating</c>, and refuses a model that leaves out its connection's classes. A migration made
/// from it would drop their tables.
/// </summary>
internal sealed class ModelSetCustomizer<TInner>(IServiceProvider services) : IModelCustomizer
    where TInner : IModelCustomizer
{
    private readonly TInner _inner = ActivatorUtilities.CreateInstance<TInner>(services);

    public void Customize(ModelBuilder modelBuilder, DbContext context)
    {
        _inner.Customize(modelBuilder, context);
        var models = ModelSetExtension.Find(context);
        if (modelBuilder.Model.RemoveAnnotation(AutoModelExtensions.AddedMark) is not null)
        {
            models?.RemoveNonEntities(modelBuilder);
        }
        else if (models is { Classes: [var first, ..] })
        {
            var call = context is ModelContext
                ? "base.OnModelCreating(modelBuilder)"
                : $"modelBuilder.{nameof(AutoModelExtensions.AddAutoModels)}(this)";
            throw new InvalidOperationException(
                $"{Names.Short(Proxy.GetOriginalType(context))} leaves out the models that [AutoModels] found for its "
                    + $"connection, such as {Names.Full(first)}. "
                + $"Call {call} in its OnModelCreating.");
        }
    }
}
