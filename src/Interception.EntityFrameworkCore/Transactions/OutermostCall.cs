using System.Diagnostics;
using System.Runtime.ExceptionServices;
using System.Transactions;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Storage;

namespace Interception.EntityFrameworkCore;

/// <summary>
/// A call that begins the transaction. It runs inside the context's execution strategy, which may replay it.
/// </summary>
[StackTraceHidden]
internal sealed class OutermostCall<T>(Invocation<T> invocation, TransactionalCall call)
{
    private readonly IExecutionStrategy _strategy = call.Context.Database.CreateExecutionStrategy();
    private OwnTransaction? _transaction;
    private T _result = default!;

    // An error that is kept from the execution strategy, which might take it for a reason to replay, and is thrown
    // afterwards.
    private ExceptionDispatchInfo? _finalError;

    public Task RunAsync()
    {
        if (call.IsAsync)
        {
            return _strategy.ExecuteAsync(_ => RunOnceAsync(), call.Token);
        }

        _strategy.Execute(() => RunOnceAsync().GetAwaiter().GetResult());
        return Task.CompletedTask;
    }

    /// <summary>
    /// Runs the work that has waited for the commit, and gives the caller the call's result or error.
    /// </summary>
    public async ValueTask<T> FinishAsync()
    {
        await _transaction!.RunDeferredWorkAsync().ConfigureAwait(false);
        _finalError?.Throw();
        return _result;
    }

    private async Task RunOnceAsync()
    {
        if (_transaction is not null)
        {
            call.Arguments.Restore();
        }

        _transaction = new OwnTransaction(call);
        try
        {
            _result = await Attempt.RunAsync(invocation, call, _transaction).ConfigureAwait(false);
        }
        catch (Exception error) when (IsInDoubt(error) || IsMethodsOwnTimeout(error))
        {
            _finalError = ExceptionDispatchInfo.Capture(error);
        }
    }

    private static bool IsInDoubt(Exception error) =>
        error.WithCauses().Any(cause => cause is TransactionInDoubtException);

    // A provider's execution strategy takes any TimeoutException for the database's, and would replay the method's own.
    // A driver wraps its time-outs, unless it has lost the connection. A strategy that the application has written is
    // left to decide for itself.
    private bool IsMethodsOwnTimeout(Exception error) =>
        error is TimeoutException
        && _transaction!.WasConnectedAtFailure
        && _strategy.GetType().Assembly.GetName().Name == call.Context.Database.ProviderName;
}
