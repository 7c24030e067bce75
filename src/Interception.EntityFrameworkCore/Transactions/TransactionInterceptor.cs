using System.Diagnostics;

namespace Interception.EntityFrameworkCore;

/// <summary>Runs a call in the transaction that the context has, or in a new one.</summary>
/// <remarks>
/// A synchronous method takes this path too. Its database calls are synchronous, so only deferred work really waits.
/// The awaits on the way to the method keep the caller's synchronization context.
/// </remarks>
[StackTraceHidden]
internal sealed class TransactionInterceptor<TContext>(ScopedContext<TContext> scoped, TransactionalMethod method)
    : IMethodInterceptor
    where TContext : class
{
    public async ValueTask<T> InterceptAsync<T>(Invocation<T> invocation)
    {
        var context = scoped.For(method, invocation.Services);
        OutermostCall<T> outermost;
        using (var call = TransactionalCall.Enter(context, method, invocation))
        {
            ContextEvents.Watch(context);
            if (call.HasTransactionToJoin)
            {
                return await Attempt.RunAsync(invocation, call, new JoinedTransaction(call)).ConfigureAwait(false);
            }

            outermost = new(invocation, call);
            await outermost.RunAsync().ConfigureAwait(false);
        }

        // The deferred work may make transactional calls of its own.
        return await outermost.FinishAsync().ConfigureAwait(false);
    }
}
