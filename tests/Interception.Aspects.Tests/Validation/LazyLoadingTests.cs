using System.ComponentModel.DataAnnotations;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Diagnostics;

namespace Interception.Aspects.Tests.Validation;

public abstract class LazyLoadingTests(ContainerKind kind) : OnContainer(kind)
{
    [Fact]
    public async Task Navigations_that_are_not_loaded_cost_no_query_break_no_rule_and_still_load_afterwards()
    {
        await using var app = Build(services => services.AddSingleton<Desk>());
        await using var library = Library.WithOneBook();
        var book = library.Set<Book>().Single();
        library.Queries = 0;

        Assert.True(app.Get<Desk>().Take(book));

        Assert.Equal(0, library.Queries);
        Assert.Equal(("Kim", 2), (book.Author!.Name, book.Reviews.Count));
    }

    [Fact]
    public async Task Entity_and_what_is_loaded_or_added_are_checked()
    {
        await using var app = Build(services => services.AddSingleton<Desk>());
        await using var library = Library.WithOneBook();
        var book = library.Set<Book>().Include(book => book.Author).Single();
        (book.Title, book.Author!.Name) = (null, null);
        book.Reviews.Clear();
        book.Reviews.Add(new() { Stars = 9 });
        library.Queries = 0;

        var errors = Assert.Throws<ArgumentRejectedException>(() => app.Get<Desk>().Take(book)).Errors;

        Assert.Equal(["book.Author.Name", "book.AuthorName", "book.Reviews", "book.Reviews[0].Stars", "book.Title"], errors.Keys.Order());
        Assert.Equal(0, library.Queries);
    }

    public class Book
    {
        public int Id { get; set; }

        [Required]
        public virtual string? Title { get; set; }

        [Required]
        public virtual Author? Author { get; set; }

        [MinLength(2)]
        public virtual List<Review> Reviews { get; set; } = [];

        [Required]
        public string? AuthorName => Author!.Name;
    }

    public class Author
    {
        public int Id { get; set; }

        [Required]
        public string? Name { get; set; }

        public virtual List<Book> Books { get; set; } = [];
    }

    public class Review
    {
        public int Id { get; set; }

        [Range(1, 5)]
        public int Stars { get; set; }
    }

    public sealed class Library : DbContext
    {
        public int Queries { get; set; }

        public static Library WithOneBook()
        {
            var library = new Library();
            library.Database.OpenConnection();
            library.Database.EnsureCreated();
            library.Add(new Book { Title = "Tea", Author = new() { Name = "Kim" }, Reviews = [new() { Stars = 4 }, new() { Stars = 5 }] });
            library.SaveChanges();
            library.ChangeTracker.Clear();
            return library;
        }

        protected override void OnConfiguring(DbContextOptionsBuilder optionsBuilder) => optionsBuilder
            .UseSqlite("Data Source=:memory:")
            .UseLazyLoadingProxies()
            .LogTo(_ => Queries++, [RelationalEventId.CommandExecuted]);

        protected override void OnModelCreating(ModelBuilder modelBuilder) => modelBuilder.Entity<Book>();
    }

    [Validate]
    public class Desk
    {
        public bool Take(Book book) => true;
    }

    public sealed class OnAutofac() : LazyLoadingTests(ContainerKind.Autofac);

    public sealed class OnMicrosoft() : LazyLoadingTests(ContainerKind.Microsoft);
}
