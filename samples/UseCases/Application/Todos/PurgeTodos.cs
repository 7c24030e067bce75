using ErrorOr;
using Interception.Authorization;
using MediatR;
using Microsoft.EntityFrameworkCore;

namespace UseCases.Application.Todos;

public sealed record PurgeTodos : IRequest<ErrorOr<int>>;

// begin-snippet: use-cases-policy
[RequireAuthorization("CanPurge")]
internal sealed class PurgeTodosHandler(ITodoDb db) : IRequestHandler<PurgeTodos, ErrorOr<int>>
{
    public async Task<ErrorOr<int>> Handle(PurgeTodos request, CancellationToken cancellationToken) =>
        await db.Todos.ExecuteDeleteAsync(cancellationToken);
}
// end-snippet
