using ErrorOr;
using Interception.EntityFrameworkCore;
using Interception.Resilience;

namespace Interception.Aspects.Tests.Transactions;

public abstract class FailedResultTests(ContainerKind kind) : TransactionTest(kind)
{
    private Desk Subject => Get<Desk>();

    [Theory, Sqlite, PostgreSql, MySql]
    public async Task Failed_result_is_rolled_back_and_reaches_the_caller(Provider provider)
    {
        Start(provider);
        Db.Note("caller's");

        var reply = await Subject.RunAsync(() =>
        {
            Save("saved");
            Db.Note("unsaved");
            Defer("mail");
            return Reply.Refused;
        });

        Assert.Same(Reply.Refused, reply);
        Assert.Empty(Saved);
        Assert.Same(Reply.Done, await Subject.RunAsync(() => Reply.Done));
        Assert.Equal(["caller's"], Saved);
        Assert.Empty(App.Notes);
        Assert.Empty(Warnings);
    }

    [Theory, Sqlite]
    public void Failures_of_the_result_libraries_are_rolled_back_by_convention(Provider provider)
    {
        Options = options => options.Results.UseConventions();
        Start(provider, register: null);

        Assert.True(Write<ErrorOr<int>>("ErrorOr", Error.Conflict()).IsError);
        Assert.False(Write("Ardalis", Ardalis.Result.Result<int>.NotFound()).IsSuccess);
        Assert.True(Write("FluentResults", FluentResults.Result.Fail<int>("No.")).IsFailed);
        Assert.True(Write("Functional", CSharpFunctionalExtensions.Result.Failure<int>("No.")).IsFailure);
        Assert.Equal(1, Write<ErrorOr<int>>("success", 1).Value);

        Assert.Equal(["success"], Saved);

        T Write<T>(string text, T result) => Work.Get(() => Db.Note(text) is null ? default : result);
    }

    [Theory, Sqlite]
    public void Failure_of_an_undeclared_type_is_committed_and_start_up_says_so(Provider provider)
    {
        Start(provider, services => services.AddScoped<Undeclared>());

        Assert.True(Get<Undeclared>().Refuse().IsError);

        Assert.Equal(["refused"], Saved);
        Assert.Contains("options.Results", Assert.Single(Warnings).Message);
    }

    [Theory, Sqlite, PostgreSql, MySql]
    public void Nested_failure_undoes_its_own_part_and_its_deferred_work(Provider provider)
    {
        Start(provider);

        Work.Run(() =>
        {
            Db.Note("outer");
            Defer("outer");
            Assert.True(Work.Get(() => Write("inner", Reply.Refused)).IsFailure);
        });

        Assert.Equal(["outer"], Saved);
        Assert.Equal(["outer"], App.Notes);
    }

    [Theory, Sqlite]
    public void Without_savepoints_a_nested_failure_cannot_be_committed_but_can_be_passed_on(Provider provider)
    {
        Options = Reply.Declare;
        Start(provider, configure: NoSavepoints.Use);

        var error = Assert.Throws<InvalidOperationException>(() => Work.Run(() => Work.Get(() => Write("a", Reply.Refused))));
        Assert.Same(Reply.Refused, Work.Get(() => Work.Get(() => Write("b", Reply.Refused))));

        Assert.Contains("returned a failure", error.InnerException.Message);
        Assert.Empty(Saved);
    }

    [Theory, Sqlite, PostgreSql]
    public void CommitOnFailure_commits_a_returned_failure_and_no_exception_that_became_one(Provider provider)
    {
        Start(provider);

        Assert.True(Subject.CommitOnFailure(() => Write("returned", Reply.Refused)).IsFailure);
        Assert.True(Subject.CommitOnFailure(() => Throw("thrown")).IsFailure);

        Assert.Equal(["returned"], Saved);
        Assert.Equal(["returned"], App.Notes);
        Assert.Empty(Warnings);
    }

    [Theory, Sqlite]
    public void Retry_repeats_a_failure_that_was_rolled_back_and_none_that_was_committed(Provider provider)
    {
        Start(provider);
        var runs = 0;

        Subject.Retried(() => Work.Get(() => Write($"undone {++runs}", Reply.Refused)));
        Subject.Retried(() => Subject.CommitOnFailure(() => Write($"outermost {++runs}", Reply.Refused)));
        Work.Run(() => Subject.Retried(() => Subject.CommitOnFailure(() => Write($"nested {++runs}", Reply.Refused))));
        Subject.Retried(() => Work.Get(() => Subject.CommitOnFailure(() => Write($"undone {++runs}", Reply.Refused))));

        Assert.Equal(["nested 4", "outermost 3"], Saved);
        Assert.Equal(6, runs);
    }

    [Theory, Sqlite, PostgreSql]
    public void Exception_that_an_inner_aspect_turns_into_a_failure_is_rolled_back(Provider provider)
    {
        Start(provider);

        Assert.True(Subject.AsFailure(() => Throw("a")).IsFailure);

        Assert.Empty(Saved);
        Assert.Empty(Warnings);
    }

    [Theory, Sqlite]
    public void Exception_that_an_inner_aspect_hides_is_committed_with_one_warning(Provider provider)
    {
        Start(provider);

        Subject.AsSuccess(() => Reply.Done);
        Assert.Empty(Warnings);
        Subject.AsSuccess(() => Throw("a"));
        Subject.AsSuccess(() => Throw("b"));

        Assert.Equal(["a", "b"], Saved);
        Assert.StartsWith("[Transactional] Desk.AsSuccess was committed although", Assert.Single(Warnings).Message);
        Assert.IsType<ShopException>(Warnings[0].Exception);
    }

    [Theory, Sqlite]
    public void Aspect_that_calls_again_inside_the_transaction_is_a_warning(Provider provider)
    {
        Start(provider);
        var runs = 0;

        Subject.Twice(() => ++runs == 1 ? Throw("first") : Write("second", Reply.Done));

        Assert.Equal(["first", "second"], Saved);
        Assert.Contains("Order below MarkerOrder.Transactional", Assert.Single(Warnings).Message);
    }

    [Theory, Sqlite, PostgreSql, MySql]
    public async Task SetRollbackOnly_undoes_the_innermost_call_which_returns_normally(Provider provider)
    {
        Start(provider);

        Work.Run(() =>
        {
            Write("outer", Reply.Done);
            Assert.Same(Reply.Done, Subject.CommitOnFailure(() => DryRun("inner")));
        });
        Assert.Same(Reply.Done, await Subject.RunAsync(() => DryRun("outermost")));

        Assert.Equal(0, await Db.SaveChangesAsync());
        Assert.Equal(["outer"], Saved);
        Assert.Equal(["outer"], App.Notes);

        Reply DryRun(string text)
        {
            CommitScope.SetRollbackOnly();
            return Write(text, Reply.Done);
        }
    }

    [Theory, Sqlite]
    public void SetRollbackOnly_is_heeded_during_the_markers_own_save(Provider provider)
    {
        Start(provider);
        Db.SavedChanges += (_, _) => CommitScope.SetRollbackOnly();

        Work.Run(() => Db.Note("a"));

        Assert.Empty(Saved);
    }

    private void Start(Provider provider)
    {
        Options = Reply.Declare;
        Start(provider, services => services.AddScoped<Desk>());
    }

    private Reply Write(string text, Reply reply)
    {
        Save(text);
        Defer(text);
        return reply;
    }

    private Reply Throw(string text)
    {
        Write(text, Reply.Done);
        throw new ShopException();
    }

    public sealed class OnceMoreAttribute : AspectAttribute
    {
        public override async ValueTask<T> InterceptAsync<T>(Invocation<T> call)
        {
            try
            {
                return await call.ProceedAsync();
            }
            catch (ShopException)
            {
                return await call.ProceedAsync();
            }
        }
    }

    public sealed class Desk
    {
        [Transactional<ShopDb>]
        public async Task<Reply> RunAsync(Func<Reply> body)
        {
            await Task.Yield();
            return body();
        }

        [Transactional<ShopDb>(CommitOnFailure = true), ErrorsAsReplies]
        public Reply CommitOnFailure(Func<Reply> body) => body();

        [Transactional<ShopDb>, ErrorsAsReplies]
        public Reply AsFailure(Func<Reply> body) => body();

        [Transactional<ShopDb>, ErrorsAsReplies(AsSuccess = true)]
        public Reply AsSuccess(Func<Reply> body) => body();

        [Transactional<ShopDb>, OnceMore]
        public Reply Twice(Func<Reply> body) => body();

        [Retry(Retries = 1, DelayMilliseconds = 0)]
        public Reply Retried(Func<Reply> body) => body();
    }

    public sealed class Undeclared(ShopDb db)
    {
        [Transactional<ShopDb>]
        public ErrorOr<int> Refuse()
        {
            db.Note("refused");
            return Error.Conflict();
        }
    }

    public sealed class OnAutofac() : FailedResultTests(ContainerKind.Autofac);

    public sealed class OnMicrosoft() : FailedResultTests(ContainerKind.Microsoft);
}
