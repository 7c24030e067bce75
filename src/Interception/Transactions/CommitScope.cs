using System.Runtime.CompilerServices;
using System.Transactions;
using Microsoft.Extensions.Logging;

namespace Interception;

/// <summary>
/// Defers work until a transaction has committed. Services and markers call <see cref="AfterCommitAsync(Func{ValueTask})"/>. A marker that
/// makes transactions opens a scope around each, with <see cref="Begin"/>.
/// </summary>
public sealed class CommitScope : IDisposable
{
    private static readonly AsyncLocal<CommitScope?> Innermost = new();

    private readonly CommitScope? _outer = Open;
    private readonly Transaction? _ambientAtStart = Transaction.Current;
    private readonly Lock _gate = new();
    private readonly IServiceProvider _services;
    private volatile List<Func<ValueTask>>? _waiting = [];

    private CommitScope(IServiceProvider services) => _services = services;

    /// <summary>Whether the calling code runs inside a scope, or inside a <c>TransactionScope</c>.</summary>
    public static bool IsInTransaction => Open is not null || HasAmbientTransaction;

    private static bool HasAmbientTransaction
    {
        get
        {
            try
            {
                return Transaction.Current is not null;
            }
            catch (InvalidOperationException)
            {
                // Between a TransactionScope's Complete and its Dispose, which commits.
                return true;
            }
        }
    }

    // A task that outlives its scope still has it in its context.
    private static CommitScope? Open
    {
        get
        {
            var scope = Innermost.Value;
            while (scope is { _waiting: null })
            {
                scope = scope._outer;
            }

            return scope;
        }
    }

    /// <summary>
    /// Runs <paramref name="work"/> when the innermost transaction has committed, and never if it is rolled back. An error
    /// is then logged, since the commit stands. With no transaction the work runs now, and its error is the caller's.
    /// </summary>
    /// <exception cref="InvalidOperationException">The surrounding <c>TransactionScope</c> is complete, and not yet disposed.</exception>
    public static ValueTask AfterCommitAsync(Func<ValueTask> work)
    {
        ArgumentNullException.ThrowIfNull(work);
        var ambient = Transaction.Current;

        // A TransactionScope that has begun inside the scope ends on its own.
        while (Open is { } scope && (ambient is null || ambient == scope._ambientAtStart))
        {
            if (scope.TryAdd(work))
            {
                return default;
            }
        }

        if (ambient is null)
        {
            return work();
        }

        ambient.TransactionCompleted += (_, ended) =>
        {
            if (ended.Transaction?.TransactionInformation.Status == TransactionStatus.Committed)
            {
                Task.Run(() => RunAsync([work], new StandardErrorLogger(nameof(Interception))).AsTask()).GetAwaiter().GetResult();
            }
        };
        return default;
    }

    /// <inheritdoc cref="AfterCommitAsync(Func{ValueTask})"/>
    [OverloadResolutionPriority(-1)]
    public static ValueTask AfterCommitAsync(Func<Task> work)
    {
        ArgumentNullException.ThrowIfNull(work);
        return AfterCommitAsync(() => new ValueTask(work()));
    }

    /// <summary>Opens a scope for the rest of the calling async method, and for what that calls.</summary>
    /// <param name="services">Supplies the logger for work that fails.</param>
    public static CommitScope Begin(IServiceProvider services)
    {
        ArgumentNullException.ThrowIfNull(services);
        return Innermost.Value = new(services);
    }

    /// <summary>Ends the scope, and returns what runs its work, in order and without throwing.</summary>
    /// <returns>
    /// Call it after the commit. If the transaction is part of a larger one, pass it to <see cref="AfterCommitAsync(Func{ValueTask})"/>.
    /// Null if there is no work.
    /// </returns>
    /// <exception cref="InvalidOperationException">The scope has ended already.</exception>
    public Func<ValueTask>? TakeWork()
    {
        var work = End() ?? throw new InvalidOperationException("The scope has ended already. Call TakeWork() once, before Dispose().");
        if (work is [])
        {
            return null;
        }

        var logger = SafeLogger.From(_services, nameof(Interception)).Insisting(LogLevel.Error);
        return () => RunAsync(work, logger);
    }

    /// <summary>Ends the scope. Unless its work was taken, that is dropped.</summary>
    public void Dispose() => End();

    private static async ValueTask RunAsync(List<Func<ValueTask>> work, ILogger logger)
    {
        foreach (var item in work)
        {
            try
            {
                await item().ConfigureAwait(false);
            }
            catch (Exception error)
            {
                Messages.DeferredWorkFailed(logger, error);
            }
        }
    }

    private bool TryAdd(Func<ValueTask> work)
    {
        lock (_gate)
        {
            _waiting?.Add(work);
            return _waiting is not null;
        }
    }

    private List<Func<ValueTask>>? End()
    {
        lock (_gate)
        {
            var work = _waiting;
            _waiting = null;
            return work;
        }
    }
}
