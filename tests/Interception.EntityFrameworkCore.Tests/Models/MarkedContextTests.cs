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

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_marked_context_that_is_exposed_as_its_class_is_refused(bool hasInterface)
    {
        var services = new ServiceCollection();
        _ = hasInterface ? services.AddDbContext<IUnitOfWork, WorkContext>() : services.AddDbContext<WorkContext>();

        var problems = Containers.Problems(builder => builder.Populate(services));

        Assert.Equal("INT013", Assert.Single(problems).Id);
    }

    [Fact]
    public void Behind_an_interface_it_has_both_its_markers_and_its_migrations()
    {
        var options = new DbContextOptionsBuilder<WorkContext>().UseSqlite(InMemory).Options;
        using var container = Containers.Build(builder => builder.RegisterType<WorkContext>().WithParameter(TypedParameter.From(options)).As<IUnitOfWork>());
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
