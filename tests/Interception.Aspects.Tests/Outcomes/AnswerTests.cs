using System.ComponentModel.DataAnnotations;
using ErrorOr;
using Microsoft.Extensions.Logging;

namespace Interception.Aspects.Tests.Outcomes;

/// <summary>The failures that markers answer with in place of an exception.</summary>
public abstract class AnswerTests(ContainerKind kind) : OnContainer(kind)
{
    [Fact]
    public async Task Own_guard_pipe_and_validator_answer_with_a_failure()
    {
        await using var app = Start<Desk>(Reply.Declare);
        var desk = app.Get<Desk>();

        Assert.Equal(nameof(GuardRefusedException), desk.Guarded().Problem);
        Assert.Equal(nameof(GuardRefusedException), (await desk.GuardedLaterAsync()).Problem);
        Assert.Equal(nameof(ArgumentRejectedException), desk.Piped("x").Problem);
        Assert.Equal(nameof(ArgumentRejectedException), (await desk.ValidatedAsync(0)).Problem);
        Assert.Null(desk.Piped("1").Problem);
        Assert.Equal(["Failed ArgumentRejectedException"], app.Notes);
    }

    [Fact]
    public async Task Refusal_of_another_method_stays_an_exception()
    {
        await using var app = Start<Desk>(Reply.Declare);

        Assert.Throws<GuardRefusedException>(() => app.Get<Desk>().Count());
        Assert.Throws<GuardRefusedException>(() => app.Get<Desk>().ViaCount());
    }

    [Fact]
    public async Task Answer_that_is_no_failure_lets_the_original_exception_go_on()
    {
        await using var app = Start<Desk>(options => options.Results.Add<Reply>(
            reply => reply.Problem is not null, fromError: _ => new Reply(), fromRejection: _ => null));

        Assert.Throws<GuardRefusedException>(() => app.Get<Desk>().Guarded());
        Assert.Throws<IOException>(() => app.Get<Desk>().Caught());
        Assert.IsType<IOException>(Assert.Single(app.Logs).Exception);
    }

    [Theory]
    [InlineData(true, "Oops.")]
    [InlineData(false, "gave a value of type string. It has no implicit conversion to Reply.")]
    public async Task Answer_that_throws_or_does_not_fit_is_logged_and_the_original_exception_goes_on(bool throws, string message)
    {
        await using var app = Start<Desk>(options => options.Results.Add<Reply>(
            reply => reply.Problem is not null, fromError: _ => throws ? throw new FormatException("Oops.") : "text"));

        Assert.Throws<IOException>(() => app.Get<Desk>().Caught());

        var entry = app.Logs[^1];
        Assert.Equal(LogLevel.Error, entry.Level);
        Assert.Equal("No failed result could be made for AnswerTests.Desk.Caught, so the original exception goes on", entry.Message);
        Assert.Contains(message, entry.Exception.Message);
    }

    [Fact]
    public async Task Declared_type_without_fromError_is_warned_of_and_its_error_is_reported_once_and_goes_on()
    {
        await using var app = Start<Shop>(options => options.Results.UseConventions());
        var warnings = app.Logs.Select(entry => entry.Message).ToList();

        Assert.Throws<IOException>(() => app.Get<Shop>().Outer());

        Assert.Equal(2, warnings.Count);
        Assert.All(warnings, warning => Assert.Matches("(?s)^INT033.*Shop.(Outer|Inner).*lets it go on.*fromError", warning));
        Assert.Single(app.Logs, entry => entry.Exception is IOException);
        Assert.Equal("spare", app.Get<Shop>().WithFallback().Value);
    }

    [Fact]
    public async Task Undeclared_type_keeps_its_default_and_gets_one_warning_with_the_lines_to_add()
    {
        await using var app = Start<Shop>(_ => { });

        var warning = Assert.Single(app.Logs).Message;

        Assert.StartsWith("INT034  ErrorOr.ErrorOr<TValue>", warning);
        Assert.Contains("options.Results.UseConventions()", warning);
        Assert.Contains("options.Results.Add<IErrorOr>(_ => false)", warning);
        Assert.False(app.Get<Shop>().Inner().IsError);
    }

    [Fact]
    public async Task Declaring_it_as_never_failing_ends_that_warning()
    {
        await using var app = Start<Shop>(options => options.Results.Add<IErrorOr>(_ => false));

        Assert.DoesNotContain(app.Logs, entry => entry.Message.StartsWith("INT034", StringComparison.Ordinal));
    }

    private TestApp Start<T>(Action<InterceptionOptions> configure)
        where T : class => Build(services => services.AddTransient<T>(), configure);

    public class Desk
    {
        [UseGuard<Nobody>]
        public Reply Guarded() => new();

        [UseGuard<NobodyLater>]
        public Task<Reply> GuardedLaterAsync() => Task.FromResult(new Reply());

        public Reply Piped([Pipe<Digits>] string number) => new();

        [Judged, Validate]
        public Task<Reply> ValidatedAsync([Range(1, 9)] int count) => Task.FromResult(new Reply());

        [UseGuard<Nobody>]
        public int Count() => 1;

        [Validate, CatchError]
        public Reply ViaCount() => new($"{Count()}");

        [CatchError]
        public Reply Caught() => throw new IOException();
    }

    public class Shop
    {
        [CatchError]
        public ErrorOr<string> Outer() => $"{Inner().Value}";

        [CatchError]
        public ErrorOr<int> Inner() => throw new IOException();

        [CatchError(Fallback = nameof(Spare))]
        public ErrorOr<string> WithFallback() => throw new TimeoutException();

        [CatchError(Rethrow = true)]
        public ErrorOr<string> Rethrown() => throw new IOException();

        private static ErrorOr<string> Spare() => "spare";
    }

    public sealed class Nobody : IGuard
    {
        public ValueTask<bool> CanActivateAsync(GuardContext context) => new(false);
    }

    public sealed class NobodyLater : IGuard
    {
        public async ValueTask<bool> CanActivateAsync(GuardContext context)
        {
            await Task.Yield();
            return false;
        }
    }

    public sealed class Digits : IPipe<string>
    {
        public ValueTask<string> TransformAsync(string value, PipeContext context) =>
            value.All(char.IsDigit) ? new(value) : throw context.Reject("It is no number.");
    }

    public sealed class OnAutofac() : AnswerTests(ContainerKind.Autofac);

    public sealed class OnMicrosoft() : AnswerTests(ContainerKind.Microsoft);
}
