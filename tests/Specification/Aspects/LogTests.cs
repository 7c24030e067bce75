using Microsoft.Extensions.Logging;

namespace Interception.Tests;

public sealed class LogTests : IDisposable
{
    private readonly TestContainer _container = TestContainer.With<Subject>();

    private Subject Service => _container.Resolve<Subject>();

    public void Dispose() => _container.Dispose();

    [Fact]
    public async Task Entry_outcome_and_duration_are_structured_fields_and_values_stay_out()
    {
        await Service.PlainAsync("private");

        var (entry, exit) = (_container.Logs()[0], _container.Logs()[1]);
        Assert.Equal(("Interception.Tests.LogTests.Subject", LogLevel.Information, "LogTests.Subject.PlainAsync started"), (entry.Category, entry.Level, entry.Message));
        Assert.Equal(("PlainAsync", "completed"), (exit.Fields["Method"], exit.Fields["Outcome"]));
        Assert.True((double)exit.Fields["ElapsedMilliseconds"]! > 0);
        Assert.DoesNotContain("private", exit.Message);
    }

    [Fact]
    public void A_failure_and_a_cancellation_are_told_apart()
    {
        Assert.Throws<IOException>(() => Service.Throw(new IOException()));
        Assert.Throws<OperationCanceledException>(() => Service.Throw(new OperationCanceledException()));

        var ends = _container.Logs().Where(entry => entry.Fields.ContainsKey("Outcome")).Select(entry => $"{entry.Fields["Outcome"]} {entry.Fields["ErrorType"]}");
        Assert.Equal(["failed System.IO.IOException", "cancelled System.OperationCanceledException"], ends);
    }

    [Theory]
    [InlineData("a\r\nb\u2028", @"a\r\nb\u2028")]
    [InlineData("{Method} {0}", "{Method} {0}")]
    [InlineData(null, "null")]
    public void Values_are_logged_on_request_as_one_line_of_text(string? value, string expected)
    {
        Service.Echo(value);

        Assert.Equal(($"value: {expected}", expected), (_container.Logs()[0].Fields["Arguments"], _container.Logs()[1].Fields["Result"]));
    }

    [Fact]
    public void A_long_value_is_cut()
    {
        Service.Echo(new string('x', 1000));

        Assert.Equal(new string('x', 200) + "…", _container.Logs()[1].Fields["Result"]);
    }

    [Fact]
    public void Sensitive_parameters_results_and_members_are_masked()
    {
        Service.SignIn("ada", "secret");
        Service.Echo(new Wrapper(new Card("secret")));
        Service.Echo((Enumerable.Range(0, 2000).Aggregate(new Link(null), (next, _) => new Link(next)), (object)new Card("secret")));
        Service.Echo(new Box(new Card("secret")));
        Service.Echo(new Login("secret"));

        Assert.Equal("user: ada, password: ***", _container.Logs()[0].Fields["Arguments"]);
        Assert.DoesNotContain(_container.Logs(), entry => entry.Message.Contains("secret"));
    }

    [Fact]
    public void Below_the_loggers_level_no_value_is_formatted()
    {
        var value = new Counting();

        Service.Quiet(value);

        Assert.Equal((0, 0), (_container.Logs().Length, value.Formatted));
    }

    public sealed record Card([Sensitive] string Number);

    public interface ILogin
    {
        [Sensitive]
        string Password { get; }
    }

    public sealed record Login(string Password) : ILogin;

    public sealed record Wrapper(Card Card);

    public sealed record Box(object Content);

    public sealed class Link(Link? next)
    {
        public Link? Next => next;
    }

    public sealed class Counting
    {
        public int Formatted { get; private set; }

        public override string ToString() => $"{++Formatted}";
    }

    [Log]
    public class Subject
    {
        public virtual Task<string> PlainAsync(string text) => Task.Run(() => text);
        public virtual void Throw(Exception error) => throw error;

        [Log(Arguments = true, Result = true)]
        public virtual object? Echo(object? value) => value;

        [Log(Arguments = true, Result = true)]
        [return: Sensitive]
        public virtual string SignIn(string user, [Sensitive] string password) => user + password;

        [Log(Level = LogLevel.Debug, Arguments = true)]
        public virtual void Quiet(object value) => GC.KeepAlive(value);
    }
}
