using Microsoft.EntityFrameworkCore;

namespace UseCases.Application;

/// <summary>What the use cases know of the database. The host's context implements it.</summary>
public interface ITodoDb
{
    DbSet<Todo> Todos { get; }

    Task<int> SaveChangesAsync(CancellationToken cancellationToken);
}
