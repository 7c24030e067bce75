using ErrorOr;
using FluentValidation;
using Interception;
using Interception.Resilience;
using MediatR;

namespace UseCases.Application.Todos;

public sealed record CreateTodo(string Title, DateOnly? Due = null) : IRequest<ErrorOr<int>>;

internal sealed class CreateTodoValidator : AbstractValidator<CreateTodo>
{
    public CreateTodoValidator() => RuleFor(request => request.Title).NotEmpty().MaximumLength(80);
}

// Each attempt has a transaction of its own.
[Retry(On = [typeof(HttpRequestException)], DelayMilliseconds = 1000)]
internal sealed class CreateTodoHandler(ITodoDb db, CurrentUser user, ICalendar calendar, IPublisher publisher)
    : IRequestHandler<CreateTodo, ErrorOr<int>>
{
    public async Task<ErrorOr<int>> Handle(CreateTodo request, CancellationToken cancellationToken)
    {
        if (request.Due is { } due && await calendar.IsDayOffAsync(due, cancellationToken))
        {
            return Error.Conflict(description: "That is a day off.");
        }

        var todo = new Todo { Owner = await user.GetNameAsync(), Title = request.Title, Due = request.Due };
        db.Todos.Add(todo);
        await db.SaveChangesAsync(cancellationToken);
        await CommitScope.AfterCommitAsync(() => publisher.Publish(new TodoCreated(todo.Id), CancellationToken.None));
        return todo.Id;
    }
}
