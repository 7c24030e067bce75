using ErrorOr;
using MediatR;
using Microsoft.EntityFrameworkCore;

namespace UseCases.Application.Todos;

public sealed record ListTodos : IRequest<ErrorOr<List<Todo>>>;

internal sealed class ListTodosHandler(ITodoDb db, CurrentUser user) : IRequestHandler<ListTodos, ErrorOr<List<Todo>>>
{
    public async Task<ErrorOr<List<Todo>>> Handle(ListTodos request, CancellationToken cancellationToken)
    {
        var owner = await user.GetNameAsync();
        return await db.Todos.AsNoTracking()
            .Where(todo => todo.Owner == owner)
            .OrderBy(todo => todo.Id)
            .ToListAsync(cancellationToken);
    }
}
