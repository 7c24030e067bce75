using System.Data;
using Microsoft.EntityFrameworkCore;

namespace Interception.EntityFrameworkCore;

/// <summary>
/// Runs the method in a transaction, and saves the context when it returns. If it fails, its changes are undone in the database and in the change
/// tracker. The outermost call commits. One inside a transaction joins that, under a savepoint.
/// </summary>
/// <typeparam name="TContext">The context, which comes from the scope that owns the service.</typeparam>
[AttributeUsage(AttributeTargets.Class | AttributeTargets.Interface | AttributeTargets.Method)]
public sealed class TransactionalAttribute<TContext> : MarkerAttribute
    where TContext : DbContext
{
    /// <summary>Takes the place <see cref="MarkerOrder.Transactional"/>, inside retries and time-outs.</summary>
    public TransactionalAttribute() => Order = MarkerOrder.Transactional;

    /// <summary>The level of a transaction that the call begins, and the least that it accepts of one that it joins. By default the provider's.</summary>
    public IsolationLevel Isolation { get; set; } = IsolationLevel.Unspecified;

    /// <inheritdoc/>
    protected override void Configure(MarkerContext context)
    {
        ArgumentNullException.ThrowIfNull(context);
        if (context.Shape is MethodShape.AsyncStream or MethodShape.Iterator || LazyResults.IsLazy(context.ResultType))
        {
            context.Refuse("its result is read after the transaction has ended", "Return a list, or take the marker off this method.");
        }

        if (!Enum.IsDefined(Isolation) || Isolation == IsolationLevel.Chaos)
        {
            context.Refuse($"no transaction can have the isolation level {Isolation}", "Choose another level, or leave Isolation out.");
        }

        if (MakesItsOwnContexts(context.TargetType))
        {
            var name = typeof(TContext).Name;
            context.Refuse(
                $"the class gets its contexts from an IDbContextFactory<{name}>, and the transaction is on the scope's {name}",
                $"Take {name} in the constructor, or begin a transaction on the context that you create.");
        }

        context.Use<TransactionInterceptor<TContext>>();
    }

    private static bool MakesItsOwnContexts(Type service)
    {
        var taken = service.GetConstructors().SelectMany(constructor => constructor.GetParameters()).Select(parameter => parameter.ParameterType).ToList();
        return taken.Exists(typeof(IDbContextFactory<TContext>).IsAssignableFrom) && !taken.Exists(type => type != typeof(object) && IsContext(type));

        static bool IsContext(Type type) => type.IsAssignableFrom(typeof(TContext));
    }
}
