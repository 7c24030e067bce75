using ErrorOr;
using FluentValidation;
using MediatR;
using Microsoft.EntityFrameworkCore;

namespace UseCases.Application.Todos;

public sealed record CompleteTodos(int[] Ids) : IRequest<ErrorOr<int>>;

internal sealed class CompleteTodosValidator : AbstractValidator<CompleteTodos>
{
    public CompleteTodosValidator() => RuleFor(request => request.Ids).NotEmpty();
}

internal sealed class CompleteTodosHandler(ITodoDb db, CurrentUser user) : IRequestHandler<CompleteTodos, ErrorOr<int>>
{
    public async Task<ErrorOr<int>> Handle(CompleteTodos request, CancellationToken cancellationToken)
    {
        var owner = await user.GetNameAsync();
        var completed = await db.Todos
            .Where(todo => todo.Owner == owner && request.Ids.Contains(todo.Id))
            .ExecuteUpdateAsync(todo => todo.SetProperty(row => row.IsDone, true), cancellationToken);

        // Returning an error rolls the update back.
        return completed == request.Ids.Distinct().Count()
            ? completed
            : Error.NotFound(description: "You have no such todo.");
    }
}
