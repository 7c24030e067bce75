using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Runtime.ExceptionServices;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Diagnostics;
using Microsoft.EntityFrameworkCore.Infrastructure;

namespace Interception.EntityFrameworkCore;

/// <summary>Listens to EF's diagnostics, which unlike an interceptor needs nothing in a context's options.</summary>
internal sealed class ContextEvents : IObserver<KeyValuePair<string, object?>>
{
    private static readonly ConditionalWeakTable<DiagnosticListener, Lazy<IDisposable>> Subscriptions = [];

    private static readonly HashSet<string?> Wanted =
    [
        CoreEventId.SaveChangesStarting.Name,
        CoreEventId.SaveChangesFailed.Name,
        CoreEventId.QueryIterationFailed.Name,
        RelationalEventId.CommandExecuting.Name,
        RelationalEventId.CommandError.Name,
        RelationalEventId.BatchExecutorFailedToReleaseSavepoint.Name,
        RelationalEventId.TransactionCommitting.Name,
        RelationalEventId.TransactionError.Name,
        RelationalEventId.TransactionCommitted.Name,
        RelationalEventId.TransactionRolledBack.Name,
        RelationalEventId.TransactionDisposed.Name,
    ];

    /// <summary>
    /// Starts to listen to the context, and to all that share its <c>DiagnosticSource</c>. Returns false if the
    /// application has replaced that source.
    /// </summary>
    public static bool Watch(DbContext context)
    {
        if (context.GetService<DiagnosticSource>() is not DiagnosticListener listener)
        {
            return false;
        }

        _ = Subscriptions.GetOrAdd(listener, static source => new(() => Subscribe(source))).Value;
        return true;
    }

    public void OnNext(KeyValuePair<string, object?> value)
    {
        // What another subscriber has asked for comes here too.
        switch (Wanted.Contains(value.Key) ? value.Value : null)
        {
            case TransactionEventData { Context: { } context } data:
                NoteReconnection(context, data);
                CallersTransaction.OnEvent(context, data);
                break;
            case IErrorEventData { Exception: var error }
                when value.Key == RelationalEventId.BatchExecutorFailedToReleaseSavepoint.Name:
                ThrowIfConnectionIsLost(error);
                break;
            case IErrorEventData { Exception: var error } data when DatabaseErrors.EndsTransaction(error):
                CallThatFailed(data)?.NoteEnded(error);
                break;
            case IErrorEventData:
                break;
            case CommandEventData { Context: { } context }:
                CallOn(context)?.RequireTransaction();
                break;
            case DbContextEventData { Context: { } context }:
                CallOn(context)?.RequireTransaction();
                WarnOfSaveOutsideTransaction(context);
                break;
        }
    }

    public void OnError(Exception error)
    {
    }

    public void OnCompleted()
    {
    }

    private static IDisposable Subscribe(DiagnosticListener source) =>
        source.Subscribe(new ContextEvents(), Wanted.Contains);

    private static TransactionalCall? CallOn(DbContext? context) =>
        TransactionalCall.Running.FirstOrDefault(call => call.Context == context);

    // An error in reading a query's rows comes with the context's type alone.
    private static TransactionalCall? CallThatFailed(IErrorEventData data) =>
        data is DbContextTypeErrorEventData { ContextType: var type }
            ? TransactionalCall.Running.FirstOrDefault(call => call.Context.GetType() == type)
            : CallOn((data as DbContextEventData)?.Context);

    // EF swallows a failure to release its savepoint, and the save would return as if its rows were there. Throwing the
    // error lets the execution strategy replay the call.
    private static void ThrowIfConnectionIsLost(Exception error)
    {
        if (TransactionalCall.Running.Any(call => call.HasLostConnection))
        {
            ExceptionDispatchInfo.Throw(error);
        }
    }

    // EF disposes of the transaction of a lost connection, opens another connection, and goes on without a transaction.
    private static void NoteReconnection(DbContext context, TransactionEventData data)
    {
        if (data.EventId == RelationalEventId.TransactionDisposed
            && CallOn(context) is { HasLostConnection: true } call)
        {
            call.NoteEnded(new InvalidOperationException("The connection was lost."));
        }
    }

    // Saving another context of the same class is only a warning, since a log of failures, or a task that the method
    // has started, may mean to do just that.
    private static void WarnOfSaveOutsideTransaction(DbContext saving)
    {
        var call = TransactionalCall.Running.FirstOrDefault(call => call.Context.GetType() == saving.GetType());
        if (call is not null && call.Context != saving && ContextTransaction.Of(saving).IsNone)
        {
            call.Log.OtherContextSaved(saving.GetType());
        }
    }
}
