using ErrorOr;
using Microsoft.AspNetCore.Identity;
using Fluent = FluentResults;
using Functional = CSharpFunctionalExtensions;
using ResultStatus = Ardalis.Result.ResultStatus;

namespace Interception.Aspects.Tests.Outcomes;

/// <summary>The result types of other libraries, of which the library references none.</summary>
public abstract class ResultLibraryTests(ContainerKind kind) : OnContainer(kind)
{
    private static readonly Dictionary<string, Action<Service, bool>> Returns = new()
    {
        ["ErrorOr<T>"] = (service, fails) => service.Echo<ErrorOr<int>>(fails ? Error.NotFound() : 1),
        ["ErrorOr<T>?"] = (service, fails) => service.Echo<ErrorOr<int>?>(fails ? (ErrorOr<int>)Error.NotFound() : default(ErrorOr<int>?)),
        ["IErrorOr"] = (service, fails) => service.Echo<IErrorOr>(fails ? (ErrorOr<int>)Error.NotFound() : (ErrorOr<int>)1),
        ["Ardalis"] = (service, fails) => service.Echo(fails ? Ardalis.Result.Result.NotFound() : Ardalis.Result.Result.NoContent()),
        ["Ardalis<T>"] = (service, fails) => service.Echo(fails ? Ardalis.Result.Result<int>.Forbidden() : Ardalis.Result.Result.Created(1)),
        ["FluentResults"] = (service, fails) => service.Echo(Fluent.Result.FailIf(fails, "No.")),
        ["FluentResults<T>"] = (service, fails) => service.Echo(fails ? Fluent.Result.Fail<int>("No.") : Fluent.Result.Ok(1)),
        ["Functional"] = (service, fails) => service.Echo(Functional.Result.FailureIf(fails, "No.")),
        ["Functional<T>"] = (service, fails) => service.Echo(Functional.Result.FailureIf(fails, 1, "No.")),
        ["Functional<T, E>"] = (service, fails) => service.Echo(Functional.Result.FailureIf(fails, 1, 'e')),
        ["UnitResult<E>"] = (service, fails) => service.Echo(Functional.UnitResult.FailureIf(fails, 'e')),
        ["IdentityResult"] = (service, fails) => service.Echo(fails ? IdentityResult.Failed() : IdentityResult.Success),
        ["a subclass of a hand-written one"] = (service, fails) => service.Echo<object>(new Payment(!fails)),
        ["one with a field"] = (service, fails) => service.Echo(new ParseOutcome { IsError = fails }),
    };

    public static TheoryData<string> TypeNames => [.. Returns.Keys];

    [Theory]
    [MemberData(nameof(TypeNames))]
    public async Task Conventions_tell_its_failure_from_its_success(string type)
    {
        await using var app = Start(options => options.Results.UseConventions());

        Returns[type](app.Get<Service>(), true);
        Returns[type](app.Get<Service>(), false);

        Assert.Equal(["Failed", "Succeeded"], app.Notes);
    }

    [Fact]
    public async Task Conventions_leave_alone_what_has_only_the_flag_or_only_the_name()
    {
        await using var app = Start(options => options.Results.UseConventions());

        app.Get<Service>().Echo(new LogLine(IsError: true));
        app.Get<Service>().Echo(new SearchResult(Count: 0));
        app.Get<Service>().Echo(false);

        Assert.Equal(["Succeeded", "Succeeded", "Succeeded"], app.Notes);
    }

    [Fact]
    public async Task Declaration_wins_over_the_conventions_a_wider_one_and_an_earlier_one()
    {
        await using var app = Start(options => options.Results
            .Add<IdentityResult>(_ => true)
            .Add<IdentityResult>(_ => false)
            .Add<ErrorOr<int>>(_ => false)
            .Add<IErrorOr>(result => result.IsError)
            .UseConventions());

        app.Get<Service>().Echo(IdentityResult.Failed());
        app.Get<Service>().Echo<ErrorOr<int>>(Error.NotFound());
        app.Get<Service>().Echo<ErrorOr<string>>(Error.NotFound());

        Assert.Equal(["Succeeded", "Succeeded", "Failed"], app.Notes);
    }

    [Fact]
    public async Task CatchError_answers_with_a_failure_of_each_library()
    {
        await using var app = Start(DeclareLibraries);
        var service = app.Get<Service>();

        Assert.Equal("It failed.", (await service.FailAsync<ErrorOr<int>>()).FirstError.Description);
        Assert.True((await service.FailAsync<ErrorOr<object>>()).IsError);
        Assert.True((await service.FailAsync<ErrorOr<int>?>()).Value.IsError);
        Assert.Equal(ResultStatus.CriticalError, (await service.FailAsync<Ardalis.Result.Result>()).Status);
        Assert.Equal(ResultStatus.CriticalError, (await service.FailAsync<Ardalis.Result.Result<object>>()).Status);
        Assert.True((await service.FailAsync<Fluent.Result>()).HasException<IOException>());
        Assert.True((await service.FailAsync<Fluent.Result<int>>()).HasException<IOException>());
        Assert.Equal("It failed.", (await service.FailAsync<Functional.Result>()).Error);
        Assert.Equal("It failed.", (await service.FailAsync<Functional.Result<int>>()).Error);
        Assert.False((await service.FailAsync<IdentityResult>()).Succeeded);
        Assert.Equal(10, app.Logs.Length);
        Assert.All(app.Logs, entry => Assert.IsType<IOException>(entry.Exception));
    }

    private static void DeclareLibraries(InterceptionOptions options)
    {
        // begin-snippet: results-libraries
        options.Results
            .Add<IErrorOr>(result => result.IsError, fromError: _ => Error.Unexpected(description: "It failed."))
            .Add<Ardalis.Result.IResult>(
                result => result.Status is not (ResultStatus.Ok or ResultStatus.Created or ResultStatus.NoContent),
                fromError: _ => Ardalis.Result.Result.CriticalError("It failed."))
            .Add<FluentResults.IResultBase>(result => result.IsFailed, fromError: error => new FluentResults.ExceptionalError(error))
            .Add<IdentityResult>(result => !result.Succeeded, fromError: _ => IdentityResult.Failed())
            .Add<CSharpFunctionalExtensions.IResult>(result => result.IsFailure, fromError: (_, type) => FailureOf(type));

        // No error converts to a Result<T> of CSharpFunctionalExtensions, so this form is given the type to make.
        static object? FailureOf(Type type)
        {
            var failure = typeof(CSharpFunctionalExtensions.Result).GetMethod("Failure", type.GenericTypeArguments.Length, [typeof(string)]);
            return (type.IsGenericType ? failure?.MakeGenericMethod(type.GenericTypeArguments) : failure)?.Invoke(null, ["It failed."]);
        }
        // end-snippet
    }

    private TestApp Start(Action<InterceptionOptions> configure) => Build(services => services.AddTransient<Service>(), configure);

    public class Service
    {
        [Judged]
        public T Echo<T>(T value) => value;

        [CatchError]
        public Task<T> FailAsync<T>() => Task.FromException<T>(new IOException());
    }

    private abstract record Result(bool IsSuccess);

    private sealed record Payment(bool IsPaid) : Result(IsPaid);

    private sealed record LogLine(bool IsError);

    private sealed record SearchResult(int Count);

    private struct ParseOutcome
    {
        public bool IsError;
    }

    public sealed class OnAutofac() : ResultLibraryTests(ContainerKind.Autofac);

    public sealed class OnMicrosoft() : ResultLibraryTests(ContainerKind.Microsoft);
}
