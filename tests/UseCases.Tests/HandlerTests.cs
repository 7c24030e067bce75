using System.Security.Claims;
using ErrorOr;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using UseCases.Application;
using UseCases.Application.Todos;

namespace UseCases.Tests;

public class HandlerTests
{
    private static readonly ClaimsPrincipal Nobody = new(new ClaimsIdentity());
    private static readonly ClaimsPrincipal Ann = TodoApp.User("ann");
    private static readonly DateOnly Monday = new(2030, 1, 7);

    [Fact]
    public async Task A_use_case_is_logged_and_committed_and_then_its_event_is_handled()
    {
        await using var app = new TodoApp();

        var id = (await app.SendAsync(Ann, new CreateTodo("Buy milk"))).Value;

        Assert.Collection(
            app.Log.Entries.Where(entry => entry.Category.StartsWith("UseCases.Application", StringComparison.Ordinal)),
            entry => Assert.Equal("CreateTodoHandler.Handle started", entry.Message),
            entry => Assert.Equal($"Todo {id} was created", entry.Message),
            entry => Assert.StartsWith("CreateTodoHandler.Handle completed", entry.Message));
        Assert.Equal("Buy milk", Assert.Single((await app.SendAsync(Ann, new ListTodos())).Value).Title);
        Assert.Empty((await app.SendAsync(TodoApp.User("bob"), new ListTodos())).Value);
        Assert.DoesNotContain(app.Log.Entries, entry => entry is { Category: "Interception", Level: >= LogLevel.Warning });
    }

    [Fact]
    public async Task Refusals_come_back_as_errors_and_the_handler_does_not_run()
    {
        await using var app = new TodoApp();
        await app.SendAsync(Ann, new CreateTodo("Buy milk"));

        Assert.Equal(ErrorType.Unauthorized, (await app.SendAsync(Nobody, new CreateTodo(""))).FirstError.Type);
        Assert.Equal(ErrorType.Forbidden, (await app.SendAsync(Ann, new PurgeTodos())).FirstError.Type);
        var invalid = Assert.Single((await app.SendAsync(Ann, new CreateTodo(""))).Errors);

        Assert.Equal((ErrorType.Validation, "request.Title"), (invalid.Type, invalid.Code));
        Assert.Equal(1, (await app.SendAsync(Nobody, new CountTodos())).Value);
        Assert.Equal(1, (await app.SendAsync(TodoApp.User("root", "admin"), new PurgeTodos())).Value);
    }

    [Fact]
    public async Task An_error_rolls_back_what_the_handler_has_written()
    {
        await using var app = new TodoApp();
        var id = (await app.SendAsync(Ann, new CreateTodo("Buy milk"))).Value;
        async Task<bool> IsDoneAsync() => (await app.SendAsync(Ann, new ListTodos())).Value.Single().IsDone;

        Assert.Equal(ErrorType.NotFound, (await app.SendAsync(Ann, new CompleteTodos([id, 99]))).FirstError.Type);
        Assert.False(await IsDoneAsync());
        Assert.Equal(1, (await app.SendAsync(Ann, new CompleteTodos([id]))).Value);
        Assert.True(await IsDoneAsync());
    }

    [Fact]
    public async Task A_failing_calendar_is_asked_as_often_as_the_settings_say_and_with_no_wait()
    {
        var calendar = new FailingCalendar(failures: 5);
        var clock = new CountingClock();
        await using var app = new TodoApp(
            services => services.AddSingleton<ICalendar>(calendar).AddSingleton<TimeProvider>(clock));

        await Assert.ThrowsAsync<HttpRequestException>(() => app.SendAsync(Ann, new CreateTodo("Call Bob", Monday)));
        Assert.Equal(3, calendar.Calls);
        Assert.False((await app.SendAsync(Ann, new CreateTodo("Call Bob", Monday))).IsError);

        Assert.Equal((6, 0), (calendar.Calls, clock.Waits));
        Assert.Equal(1, (await app.SendAsync(Ann, new CountTodos())).Value);
    }

    private sealed class FailingCalendar(int failures) : ICalendar
    {
        public int Calls { get; private set; }

        public Task<bool> IsDayOffAsync(DateOnly day, CancellationToken cancellationToken) =>
            ++Calls <= failures ? throw new HttpRequestException() : Task.FromResult(false);
    }

    private sealed class CountingClock : TimeProvider
    {
        public int Waits { get; private set; }

        public override ITimer CreateTimer(TimerCallback callback, object? state, TimeSpan dueTime, TimeSpan period)
        {
            Waits++;
            return base.CreateTimer(callback, state, dueTime, period);
        }
    }
}
