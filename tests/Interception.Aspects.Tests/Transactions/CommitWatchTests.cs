namespace Interception.Aspects.Tests.Transactions;

/// <summary>What a consumer's own transaction marker and retry marker can tell each other.</summary>
public sealed class CommitWatchTests : IDisposable
{
    private readonly Journal _journal = new();
    private readonly ServiceProvider _services = new ServiceCollection().BuildServiceProvider();

    public void Dispose() => _services.Dispose();

    [Fact]
    public async Task Watch_tells_a_commit_from_a_rollback()
    {
        using var outer = CommitWatch.Begin();
        using var inner = CommitWatch.Begin();

        CommitScope.Begin(_services).Dispose();
        Assert.Equal((false, true), (inner.HasCommitted, inner.HasRolledBack));
        using var later = CommitWatch.Begin();
        using (var scope = CommitScope.Begin(_services))
        {
            await scope.TakeWork()();
        }

        Assert.Equal((true, true, false, false), (outer.HasCommitted, later.HasCommitted, later.HasRolledBack, later.IsInDoubt));
    }

    [Fact]
    public async Task Kept_part_counts_only_for_a_watch_inside_the_transaction()
    {
        using var outside = CommitWatch.Begin();
        using var transaction = CommitScope.Begin(_services);
        using var inside = CommitWatch.Begin();

        await CommitScope.AfterCommitAsync(CommitScope.Begin(_services).TakeWork());

        Assert.Equal((false, true), (outside.HasCommitted, inside.HasCommitted));
    }

    [Fact]
    public async Task Doubt_runs_a_watchs_work_and_drops_the_rest()
    {
        using var outside = CommitWatch.Begin();
        using var transaction = CommitScope.Begin(_services);
        using (var nested = CommitScope.Begin(_services))
        {
            await CommitScope.AfterCommitAsync(() => Note("mail"));
            using var watch = CommitWatch.Begin();
            await watch.AfterPossibleCommitAsync(() => Note("evict"));
            await CommitScope.AfterCommitAsync(nested.TakeWork());
        }

        await transaction.EndInDoubtAsync();

        Assert.Equal(["evict"], _journal.Entries);
        Assert.Equal((true, false), (outside.IsInDoubt, outside.HasCommitted));
    }

    [Fact]
    public async Task Work_runs_once_for_a_transaction_that_several_calls_have_joined()
    {
        using var transaction = CommitScope.Begin(_services);
        using (var watch = CommitWatch.Begin())
        {
            await CommitScope.AfterCommitAsync(CommitScope.Begin(_services).TakeWork());
            await CommitScope.AfterCommitAsync(CommitScope.Begin(_services).TakeWork());
            await watch.AfterPossibleCommitAsync(() => Note("evict"));
            await Assert.ThrowsAsync<InvalidOperationException>(async () => await watch.AfterPossibleCommitAsync(() => Note("second")));
        }

        Assert.Empty(_journal.Entries);
        await transaction.TakeWork()();
        Assert.Equal(["evict"], _journal.Entries);
    }

    [Fact]
    public void SetRollbackOnly_marks_the_innermost_scope_and_throws_where_nobody_heeds_it()
    {
        Assert.Contains("outside a transactional call", Assert.Throws<InvalidOperationException>(CommitScope.SetRollbackOnly).Message);
        using var outer = CommitScope.Begin(_services, heedsRollbackOnly: true);
        using (CommitScope.Begin(_services))
        {
            Assert.Contains("would commit all the same", Assert.Throws<InvalidOperationException>(CommitScope.SetRollbackOnly).Message);
        }

        using var inner = CommitScope.Begin(_services, heedsRollbackOnly: true);
        CommitScope.SetRollbackOnly();

        Assert.Equal((false, true), (outer.IsRollbackOnly, inner.IsRollbackOnly));
    }

    private ValueTask Note(string note)
    {
        _journal.Add(note);
        return default;
    }
}
