using ErrorOr;
using MediatR;
using Microsoft.AspNetCore.Authorization;
using Microsoft.EntityFrameworkCore;

namespace UseCases.Application.Todos;

public sealed record CountTodos : IRequest<ErrorOr<int>>;

// begin-snippet: use-cases-anonymous
internal sealed class CountTodosHandler(ITodoDb db) : IRequestHandler<CountTodos, ErrorOr<int>>
{
    [AllowAnonymous]
    public async Task<ErrorOr<int>> Handle(CountTodos request, CancellationToken cancellationToken) =>
        await db.Todos.CountAsync(cancellationToken);
}
// end-snippet
