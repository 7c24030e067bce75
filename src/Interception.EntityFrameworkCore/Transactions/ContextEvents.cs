using System.Diagnostics;
using System.Runtime.CompilerServices;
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
        RelationalEventId.TransactionCommitting.Name,
        RelationalEventId.TransactionCommitted.Name,
        RelationalEventId.TransactionRolledBack.Name,
        RelationalEventId.TransactionDisposed.Name,
    ];

    /// <summary>Listens from now on to the context, and to all with like options. Returns false if the application has replaced the source.</summary>
    public static bool Watch(DbContext context) =>
        context.GetService<DiagnosticSource>() is DiagnosticListener listener
        && Subscriptions.GetOrAdd(listener, static source => new(() => source.Subscribe(new ContextEvents(), Wanted.Contains))).Value is not null;

    public void OnNext(KeyValuePair<string, object?> value)
    {
        // What another subscriber has asked for comes here too.
        if (!Wanted.Contains(value.Key) || value.Value is not DbContextEventData { Context: { } context } data)
        {
            return;
        }

        if (data is TransactionEventData transaction)
        {
            CallersTransaction.OnEvent(context, transaction);
        }
        else
        {
            WarnOfSaveOutsideTransaction(context);
        }
    }

    public void OnError(Exception error)
    {
    }

    public void OnCompleted()
    {
    }

    // It is no error, since a log of failures, or a task that the method has started, may mean to do just that.
    private static void WarnOfSaveOutsideTransaction(DbContext saving)
    {
        var call = TransactionalCall.Running.FirstOrDefault(call => call.Context.GetType() == saving.GetType());
        if (call is not null && call.Context != saving && ContextTransaction.Of(saving).IsNone)
        {
            call.Log.OtherContextSaved(call);
        }
    }
}
