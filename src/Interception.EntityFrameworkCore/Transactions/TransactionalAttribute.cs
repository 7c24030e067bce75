using System.Data;

namespace Interception.EntityFrameworkCore;

/// <summary>
/// Runs the method in a transaction, and saves the context when it returns. If it throws, or returns a failure of a
/// declared result type, its changes are undone in the database and in the change tracker. The outermost call commits.
/// One inside a transaction joins that, under a savepoint.
/// </summary>
/// <typeparam name="TContext">
/// The <c>DbContext</c>, or an interface that resolves to it. It comes from the scope that owns the service.
/// </typeparam>
[AttributeUsage(AttributeTargets.Class | AttributeTargets.Interface | AttributeTargets.Method)]
public sealed class TransactionalAttribute<TContext> : MarkerAttribute
    where TContext : class
{
    /// <summary>Takes the place <see cref="MarkerOrder.Transactional"/>, inside retries and time-outs.</summary>
    public TransactionalAttribute() => Order = MarkerOrder.Transactional;

    /// <summary>
    /// The level of a transaction that the call begins, and the least that it accepts of one that it joins. By default
    /// the provider's.
    /// </summary>
    public IsolationLevel Isolation { get; set; } = IsolationLevel.Unspecified;

    /// <summary>
    /// Whether the call is committed when the method returns a failure of a declared result type, as one that counts a
    /// wrong password has to be. A call whose method has thrown is rolled back all the same, also if another marker has
    /// turned the exception into a failure.
    /// </summary>
    public bool CommitOnFailure { get; set; }

    /// <inheritdoc/>
    protected override void Configure(MarkerContext context)
    {
        ArgumentNullException.ThrowIfNull(context);
        if (context.Shape is MethodShape.AsyncStream or MethodShape.Iterator || LazyResults.IsLazy(context.ResultType))
        {
            context.Refuse(
                "its result is read after the transaction has ended",
                "Return a list, or take the marker off this method.");
        }

        if (!Enum.IsDefined(Isolation) || Isolation == IsolationLevel.Chaos)
        {
            context.Refuse(
                $"no transaction can have the isolation level {Isolation}",
                "Choose another level, or leave Isolation out.");
        }

        ContextType.Check(typeof(TContext), context);
        context.TrackOutcome();
        if (!CommitOnFailure)
        {
            context.WarnIfResultIsUndeclared();
        }

        var name = $"{context.TargetType.Name}.{context.Method.Name}";
        var method = new TransactionalMethod(name, Isolation, CommitOnFailure);
        context.Use<ScopedContext<TContext>>(scoped => new TransactionInterceptor<TContext>(scoped, method));
    }
}
