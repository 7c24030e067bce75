using System.Diagnostics;
using System.Runtime.ExceptionServices;
using System.Transactions;
using Microsoft.EntityFrameworkCore;
using IsolationLevel = System.Data.IsolationLevel;

namespace Interception.EntityFrameworkCore;

/// <summary>Runs a call in the transaction that the context has, or in a new one under its execution strategy.</summary>
/// <remarks>
/// For a synchronous method only deferred work really waits. The awaits on the way to the method keep the caller's synchronization context.
/// </remarks>
[StackTraceHidden]
internal sealed class TransactionInterceptor<TContext>(TContext context) : IMethodInterceptor
    where TContext : DbContext
{
    private bool _isContextShared;

    public async ValueTask<T> InterceptAsync<T>(Invocation<T> invocation)
    {
        var isolation = invocation.GetMarker<TransactionalAttribute<TContext>>().Isolation;
        Outcome<T> outcome;
        using (var call = TransactionalCall.Enter(context, invocation))
        {
            RequireSharedContext(call);
            ContextEvents.Watch(context);
            if (call.HasTransactionToJoin)
            {
                return await Attempt.RunAsync(invocation, call, new JoinedTransaction(call, isolation)).ConfigureAwait(false);
            }

            outcome = await RunWithReplaysAsync(invocation, call, isolation).ConfigureAwait(false);
        }

        outcome.Doubt?.Throw();
        foreach (var work in outcome.Work)
        {
            await work().ConfigureAwait(false);
        }

        return outcome.Result;
    }

    private static async Task<Outcome<T>> RunOnceAsync<T>(Invocation<T> invocation, TransactionalCall call, IsolationLevel isolation)
    {
        var transaction = new OwnTransaction(call, isolation);
        try
        {
            var result = await Attempt.RunAsync(invocation, call, transaction).ConfigureAwait(false);
            return new(result, transaction.CommittedWork, Doubt: null);
        }
        catch (TransactionInDoubtException doubt)
        {
            // It passes the strategy as a value, so that none can take it for a reason to replay.
            return new(default!, [], ExceptionDispatchInfo.Capture(doubt));
        }
    }

    private Task<Outcome<T>> RunWithReplaysAsync<T>(Invocation<T> invocation, TransactionalCall call, IsolationLevel isolation)
    {
        var strategy = context.Database.CreateExecutionStrategy();
        var attempts = 0;
        return call.IsAsync
            ? strategy.ExecuteAsync(_ => RunAsync(), call.Token)
            : Task.FromResult(strategy.Execute(() => RunAsync().GetAwaiter().GetResult()));

        Task<Outcome<T>> RunAsync()
        {
            if (attempts++ > 0)
            {
                call.Arguments.Restore();
            }

            return RunOnceAsync(invocation, call, isolation);
        }
    }

    private void RequireSharedContext(TransactionalCall call)
    {
        _isContextShared = _isContextShared || call.Services.GetService(typeof(TContext)) is not { } again || ReferenceEquals(again, context);
        if (!_isContextShared)
        {
            var name = typeof(TContext).Name;
            throw new InvalidOperationException(
                $"{call} cannot run: the container makes a new {name} for each class that takes one, so the transaction would not be on the service's. "
                + $"Register {name} as scoped.");
        }
    }

    private sealed record Outcome<T>(T Result, List<Func<ValueTask>> Work, ExceptionDispatchInfo? Doubt);
}
