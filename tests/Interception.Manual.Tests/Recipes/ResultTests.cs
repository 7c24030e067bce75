namespace Interception.Manual.Tests.Recipes;

// begin-snippet: recipe-result
public sealed record Result(string? Error = null);

[AttributeUsage(AttributeTargets.Class | AttributeTargets.Method)]
public sealed class ErrorsAsResultsAttribute : AspectAttribute
{
    public ErrorsAsResultsAttribute() => Order = MarkerOrder.Cache - 1;

    public override async ValueTask<T> InterceptAsync<T>(Invocation<T> call)
    {
        try
        {
            return await call.ProceedAsync();
        }
        catch (IOException error)
        {
            return (T)(object)new Result(error.Message);
        }
    }

    protected override void Configure(MarkerContext context)
    {
        if (context.ResultType != typeof(Result))
        {
            context.Skip("it returns no Result");
        }

        base.Configure(context);
    }
}
// end-snippet

public class ResultTests
{
    // begin-snippet: testing-aspect
    [ErrorsAsResults]
    public sealed class Subject(Exception error)
    {
        public Result Save() => throw error;

        public Task<Result> SaveAsync() => Task.FromException<Result>(error);

        public int Count() => throw error;
    }

    [Fact]
    public async Task Error_becomes_a_result_where_the_method_returns_one()
    {
        var subject = Proxy.Create<Subject>(new IOException("The disk is full."));

        Assert.Equal("The disk is full.", subject.Save().Error);
        Assert.Equal("The disk is full.", (await subject.SaveAsync()).Error);
        Assert.Throws<IOException>(() => subject.Count());
    }
    // end-snippet

    [Fact]
    public void Marker_in_the_place_of_a_transaction_sees_the_exception()
    {
        var seen = new List<Exception>();

        Assert.NotNull(Proxy.Create<Nested>(seen).Save().Error);
        Assert.IsType<IOException>(Assert.Single(seen));
    }

    public sealed class Nested
    {
        [ErrorsAsResults, NotesErrors(Order = MarkerOrder.Transactional)]
        public Result Save() => throw new IOException();
    }

    [AttributeUsage(AttributeTargets.Method)]
    private sealed class NotesErrorsAttribute : AspectAttribute
    {
        public override ValueTask<T> InterceptAsync<T>(Invocation<T> call)
        {
            var task = call.ProceedAsync().AsTask();
            ((List<Exception>)call.Services.GetService(typeof(List<Exception>))).AddRange(task.Exception?.InnerExceptions ?? []);
            return new(task);
        }
    }
}
