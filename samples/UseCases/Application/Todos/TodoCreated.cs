using MediatR;
using Microsoft.Extensions.Logging;

namespace UseCases.Application.Todos;

public sealed record TodoCreated(int Id) : INotification;

// It is no use case, so the Apply line excludes it.
internal sealed class TodoCreatedEventHandler(ILogger<TodoCreatedEventHandler> logger) : INotificationHandler<TodoCreated>
{
    public Task Handle(TodoCreated notification, CancellationToken cancellationToken)
    {
        logger.LogInformation("Todo {Id} was created", notification.Id);
        return Task.CompletedTask;
    }
}
