using Microsoft.EntityFrameworkCore;
using UseCases.Application;

namespace UseCases;

public sealed class TodoDb(DbContextOptions<TodoDb> options) : DbContext(options), ITodoDb
{
    public DbSet<Todo> Todos => Set<Todo>();
}
