using Autofac.Extensions.DependencyInjection;
using Microsoft.EntityFrameworkCore.Infrastructure;
using Microsoft.EntityFrameworkCore.Migrations;
using Microsoft.Extensions.DependencyInjection;

namespace Interception.EntityFrameworkCore.Tests.Models;

public class MarkedContextTests
{
    private const string InMemory = "Data Source=:memory:";

    [Noted]
    public interface IUnitOfWork
    {
        DatabaseFacade Database { get; }

        int SaveChanges();
    }

    [Fact]
    public void A_marked_context_that_the_container_constructs_is_refused()
    {
        var problems = Containers.Problems(builder => builder.Populate(new ServiceCollection().AddDbContext<WorkContext>(db => db.UseSqlite(InMemory))));

        Assert.Equal("INT013", Assert.Single(problems).Id);
    }

    [Fact]
    public void From_a_lambda_and_behind_an_interface_it_has_both_its_markers_and_its_migrations()
    {
        using var container = Containers.Build(builder => builder.Register<IUnitOfWork>(_ => new WorkContext(new DbContextOptionsBuilder<WorkContext>().UseSqlite(InMemory).Options)));
        var work = container.Resolve<IUnitOfWork>();

        work.SaveChanges();

        Assert.Equal(["SaveChanges"], container.Notes());
        Assert.Equal(["1_First"], work.Database.GetMigrations());
    }

    public sealed class WorkContext(DbContextOptions<WorkContext> options) : DbContext(options), IUnitOfWork;

    [DbContext(typeof(WorkContext)), Migration("1_First")]
    public sealed class First : Migration
    {
        protected override void Up(MigrationBuilder migrationBuilder) => migrationBuilder.Sql("select 1");
    }
}
