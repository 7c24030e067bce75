using System.Data.Common;
using System.Transactions;
using Interception.Aspects.Tests.Outcomes;
using Interception.EntityFrameworkCore;
using Interception.Resilience;
using Microsoft.Data.Sqlite;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Diagnostics;
using Polly;

namespace Interception.Aspects.Tests.Resilience;

/// <summary>Retries of methods that write to a database.</summary>
public abstract class RetriedSaveTests(ContainerKind kind) : OnContainer(kind), IAsyncLifetime, IDisposable
{
    private readonly SqliteConnection _connection = new("DataSource=:memory:");
    private readonly Faults _faults = new();
    private TestApp _app;

    private Teller Bank => _app.Get<Teller>();

    private int Rows => _app.Get<Ledger>().Transfers.Count();

    private IEnumerable<string> Warnings =>
        _app.Logs.Where(entry => entry.Category == "Interception.Resilience").Select(entry => entry.Message).Where(text => !text.Contains("Retry 1 of"));

    public async Task InitializeAsync()
    {
        await _connection.OpenAsync();
        _app = Build(
            services => services
                .AddSingleton<Teller>()
                .AddSingleton(new Ledger(new DbContextOptionsBuilder<Ledger>().UseSqlite(_connection).AddInterceptors(_faults).Options))
                .AddResiliencePipeline("any", pipeline => pipeline.AddRetry(
                    new() { Delay = TimeSpan.Zero, ShouldHandle = attempt => new(attempt.Outcome.Result is not Reply { Problem: null }) })),
            Reply.Declare);
        await _app.Get<Ledger>().Database.EnsureCreatedAsync();
    }

    public async Task DisposeAsync() => await _app.DisposeAsync();

    public void Dispose()
    {
        _connection.Dispose();
        GC.SuppressFinalize(this);
    }

    [Theory]
    [InlineData("as it is")]
    [InlineData("wrapped")]
    [InlineData("replaced")]
    [InlineData("as a transient failure")]
    public void Call_whose_commit_got_no_answer_is_not_repeated(string passedOn)
    {
        Func<Exception, Reply> handle = passedOn switch
        {
            "as it is" => error => throw error,
            "wrapped" => error => throw new IOException("It failed.", error),
            "replaced" => _ => throw new IOException(),
            _ => _ => new(Reply.Busy),
        };

        _faults.LostAnswers = 1;
        Record.Exception(() => Bank.Retried(() => Bank.TransferOr(handle)));
        Assert.Equal(1, Rows);
        Assert.StartsWith("Teller.Retried is not retried: a commit got no answer", Assert.Single(Warnings));

        _faults.LostAnswers = 1;
        Record.Exception(() => Bank.InPipeline(() => Bank.TransferOr(handle)));
        Assert.Equal(2, Rows);
    }

    [Fact]
    public void Doubt_about_the_methods_own_commit_reaches_the_caller_unless_On_names_it()
    {
        _faults.LostAnswers = 1;
        Assert.Throws<TransactionInDoubtException>(() => Bank.RetriedTransfer());
        Assert.Equal(1, Rows);

        _faults.LostAnswers = 1;
        Bank.RetriedInDoubt(() => Bank.Transfer());
        Assert.Equal(3, Rows);
    }

    [Fact]
    public void Transient_failure_is_not_repeated_once_its_attempt_has_committed()
    {
        Assert.Equal(Reply.Busy, Bank.Retried(() => Bank.Transfer() with { Problem = Reply.Busy }).Problem);
        Assert.Equal(1, Rows);
        Assert.Equal(Reply.Busy, Bank.InPipeline(() => Bank.Transfer() with { Problem = Reply.Busy }).Problem);
        Assert.Equal(2, Rows);
    }

    [Fact]
    public void Repeat_of_a_failed_save_without_a_transaction_is_told_once()
    {
        for (var i = 0; i < 2; i++)
        {
            _faults.FailedSaves = 1;
            Bank.Retried(Bank.Save);
        }

        Assert.StartsWith("Teller.Retried is repeated after SaveChanges failed with IOException, and needs [Transactional]", Assert.Single(Warnings));
    }

    [Fact]
    public void Repeat_of_a_failed_save_that_a_transaction_has_undone_saves_one_row_in_silence()
    {
        _faults.FailedSaves = 1;
        Bank.RetriedTransfer();
        _faults.FailedSaves = 1;
        Bank.Retried(Bank.Transfer);

        Assert.Equal(2, Rows);
        Assert.Empty(Warnings);
    }

    public sealed class Ledger(DbContextOptions<Ledger> options) : DbContext(options)
    {
        public DbSet<LedgerRow> Transfers => Set<LedgerRow>();
    }

    public sealed class LedgerRow
    {
        public int Id { get; set; }
    }

    public class Teller(Ledger db)
    {
        public Reply Save()
        {
            db.Add(new LedgerRow());
            db.SaveChanges();
            return new();
        }

        [Transactional<Ledger>]
        public Reply Transfer() => Save();

        [Retry(DelayMilliseconds = 0), Transactional<Ledger>]
        public Reply RetriedTransfer() => Save();

        public Reply TransferOr(Func<Exception, Reply> handle) => Record.Exception(Transfer) is { } error ? handle(error) : new();

        [Retry(DelayMilliseconds = 0)]
        public Reply Retried(Func<Reply> work) => work();

        [Retry(DelayMilliseconds = 0, On = [typeof(TransactionInDoubtException)])]
        public Reply RetriedInDoubt(Func<Reply> work) => work();

        [Resilience("any")]
        public Reply InPipeline(Func<Reply> work) => work();
    }

    private sealed class Faults : DbTransactionInterceptor, ISaveChangesInterceptor
    {
        public int LostAnswers { get; set; }

        public int FailedSaves { get; set; }

        public InterceptionResult<int> SavingChanges(DbContextEventData eventData, InterceptionResult<int> result) =>
            FailedSaves-- > 0 ? throw new IOException() : result;

        public override void TransactionCommitted(DbTransaction transaction, TransactionEndEventData eventData)
        {
            if (LostAnswers-- > 0)
            {
                throw new TimeoutException();
            }
        }
    }

    public sealed class OnAutofac() : RetriedSaveTests(ContainerKind.Autofac);

    public sealed class OnMicrosoft() : RetriedSaveTests(ContainerKind.Microsoft);
}
