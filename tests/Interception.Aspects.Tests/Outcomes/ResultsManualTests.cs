using System.ComponentModel.DataAnnotations;
using ErrorOr;
using Interception.Resilience;

namespace Interception.Aspects.Tests.Outcomes;

/// <summary>The examples of the manual's page on results, which also run without a container.</summary>
public class ResultsManualTests
{
    [Fact]
    public async Task Declared_ErrorOr_is_repeated_and_answers_for_errors_and_rejections()
    {
        var attempts = 0;
        var stock = Proxy.Create<Stock>(new Declared(), new LogRecorder(), Task<ErrorOr<int>> (int id) => id switch
        {
            1 => Task.FromResult<ErrorOr<int>>(++attempts < 2 ? Error.Unexpected() : 7),
            _ => throw new ArgumentException("It is unknown."),
        });

        Assert.Equal(7, (await stock.CountAsync(1)).Value);
        Assert.Equal("It failed.", (await stock.CountAsync(2)).FirstError.Description);
        Assert.Equal(ErrorType.Validation, (await stock.CountAsync(0)).FirstError.Type);
    }

    [Fact]
    public void Marker_counts_the_calls_that_have_not_succeeded()
    {
        var journal = new Journal();
        var signIn = Proxy.Create<SignIn>(new Conventional(), journal);

        signIn.Check("right");
        signIn.Check("wrong");

        Assert.Equal(["Check: Failed"], journal.Entries);
    }

    // begin-snippet: results-service
    public class Stock(Func<int, Task<ErrorOr<int>>> fetch)
    {
        [CatchError, Retry(Retries = 1), Validate]
        public Task<ErrorOr<int>> CountAsync([Range(1, 9999)] int id) => fetch(id);
    }
    // end-snippet

    public class SignIn
    {
        [NoteFailures]
        public ErrorOr<Success> Check(string password) => password == "right" ? Result.Success : Error.Unauthorized();
    }

    // begin-snippet: results-marker
    [AttributeUsage(AttributeTargets.Class | AttributeTargets.Method)]
    public sealed class NoteFailuresAttribute : AspectAttribute
    {
        public override async ValueTask<T> InterceptAsync<T>(Invocation<T> call)
        {
            var result = await call.ProceedAsync();
            var outcome = call.OutcomeOf(result);
            if (outcome != CallOutcome.Succeeded)
            {
                call.Services.GetRequiredService<Journal>().Add($"{call.Method.Name}: {outcome}");
            }

            return result;
        }

        protected override void Configure(MarkerContext context)
        {
            context.TrackOutcome();
            base.Configure(context);
        }
    }
    // end-snippet

    private sealed class Conventional : IRuleSet
    {
        public void Configure(InterceptionOptions options)
        {
            // begin-snippet: results-conventions
            options.Results.UseConventions();
            // end-snippet
        }
    }

    private sealed class Declared : IRuleSet
    {
        public void Configure(InterceptionOptions options)
        {
            // begin-snippet: results-add
            options.Results.Add<IErrorOr>(
                result => result.IsError,
                isTransient: result => result.Errors![0].Type == ErrorType.Unexpected,
                fromError: error => Error.Unexpected(description: "It failed."),
                fromRejection: error => error is GuardRefusedException ? Error.Forbidden() : Error.Validation(description: error.Message));
            // end-snippet
        }
    }
}
