using System.Diagnostics;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Diagnostics;

namespace Interception.EntityFrameworkCore;

/// <summary>
/// The EF interceptor that runs the event trackers at each save. Several contexts may share one set of options, and so
/// one of these.
/// </summary>
[StackTraceHidden]
internal sealed class TrackerInterceptor(
    TrackerTable table,
    IServiceProvider services,
    bool hasScope,
    Func<DbContext, IUnspecifiedHooks> unspecifiedHooksOf) : SaveChangesInterceptor
{
    public override InterceptionResult<int> SavingChanges(
        DbContextEventData eventData, InterceptionResult<int> result) =>
        Completed(BeginAsync(eventData.Context!, result, isAsync: false, default));

    public override ValueTask<InterceptionResult<int>> SavingChangesAsync(
        DbContextEventData eventData, InterceptionResult<int> result, CancellationToken cancellationToken = default) =>
        BeginAsync(eventData.Context!, result, isAsync: true, cancellationToken);

    public override int SavedChanges(SaveChangesCompletedEventData eventData, int result) =>
        Completed(EndAsync(eventData, result, isAsync: false));

    public override ValueTask<int> SavedChangesAsync(
        SaveChangesCompletedEventData eventData, int result, CancellationToken cancellationToken = default) =>
        EndAsync(eventData, result, isAsync: true);

    public override void SaveChangesFailed(DbContextErrorEventData eventData) =>
        Fail(eventData.Context!, eventData.Exception);

    public override Task SaveChangesFailedAsync(
        DbContextErrorEventData eventData, CancellationToken cancellationToken = default) =>
        FailAsync(eventData.Context!, eventData.Exception, canAwait: true);

    public override void SaveChangesCanceled(DbContextEventData eventData) => Fail(eventData.Context!, error: null);

    public override Task SaveChangesCanceledAsync(
        DbContextEventData eventData, CancellationToken cancellationToken = default) =>
        FailAsync(eventData.Context!, error: null, canAwait: true);

    // A synchronous save waits for each hook in turn, so nothing is left to wait for here.
    private static T Completed<T>(ValueTask<T> task) =>
        task.IsCompleted ? task.GetAwaiter().GetResult() : throw new UnreachableException();

    private static async ValueTask<int> EndAsync(SaveChangesCompletedEventData eventData, int result, bool isAsync)
    {
        if (ContextSaves.Find(eventData.Context!) is { } saves)
        {
            await saves.SavedAsync(hasWritten: eventData.EntitiesSavedCount > 0, isAsync).ConfigureAwait(false);
        }

        return result;
    }

    private static void Fail(DbContext context, Exception? error) =>
        FailAsync(context, error, canAwait: false).GetAwaiter().GetResult();

    private static Task FailAsync(DbContext context, Exception? error, bool canAwait) =>
        ContextSaves.Find(context)?.FailedAsync(error, canAwait).AsTask() ?? Task.CompletedTask;

    // EF tells an interceptor of every failure but a concurrency conflict.
    private static void OnFailed(object? context, SaveChangesFailedEventArgs e)
    {
        if (e.Exception is DbUpdateConcurrencyException)
        {
            Fail((DbContext)context!, e.Exception);
        }
    }

    private async ValueTask<InterceptionResult<int>> BeginAsync(
        DbContext context, InterceptionResult<int> result, bool isAsync, CancellationToken token)
    {
        if (table.IsEmpty)
        {
            return result;
        }

        context.SaveChangesFailed -= OnFailed;
        context.SaveChangesFailed += OnFailed;
        var saves = ContextSaves.Of(context);
        if (result.HasResult || saves.IsInPreHook)
        {
            // Saving from a Pre hook would write entities whose own hooks have yet to accept them. The outer save does
            // it.
            saves.BeginWithoutHooks();
            return result.HasResult ? result : InterceptionResult<int>.SuppressWithResult(0);
        }

        var pending = new PendingEntities(context, table, hasScope);
        var save = new TrackedSave(context, pending, new HookRunner(services, isAsync, token), saves.History);
        var unspecified = saves.History.UnspecifiedHooks ??= unspecifiedHooksOf(context);
        await saves.BeginAsync(save, unspecified).ConfigureAwait(false);
        return result;
    }
}
