// needs: Microsoft.EntityFrameworkCore.Sqlite
// prints: User 1
using Autofac;
using Interception.Autofac;
using Interception.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore;
using Shop;
using Shop.Models;

var (builder, connectionString) = (new ContainerBuilder(), "Data Source=:memory:");
// block: docs/ef-core.md 2
using var container = builder.Build();
var database = container.Resolve<ModelContext>().Database;
database.OpenConnection();
database.EnsureCreated();
Console.WriteLine($"User {(await container.Resolve<Shop.Services.UserService>().SignUpAsync("ann@example.com")).Id}");

namespace Shop
{
    // block: docs/ef-core.md 1
}

namespace Shop.Services
{
    // block: docs/ef-core.md 3
}

namespace Shop.Models
{
    public sealed class User
    {
        public int Id { get; set; }

        public required string Email { get; set; }
    }
}
