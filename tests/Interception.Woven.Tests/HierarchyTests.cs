using Microsoft.EntityFrameworkCore;

namespace Interception.Tests;

/// <summary>Which methods of a woven class run their markers, and how often.</summary>
public class HierarchyTests
{
    public interface IGreeter<T>
    {
        string Greet(T name) => $"hello {name}";
    }

    public interface IScale
    {
        int Weigh(in int grams);
    }

    [Fact]
    public void An_override_and_its_base_call_are_one_call()
    {
        using var container = TestContainer.With<Cat>();

        Assert.Equal("cat animal", container.Resolve<Cat>().Describe());
        Assert.Equal(["Describe", "Kind"], container.Notes());
    }

    [Fact]
    public void An_unmarked_sibling_and_the_base_class_stay_plain()
    {
        using var container = TestContainer.Build(services => services.RegisterTypes(typeof(Cat), typeof(Dog), typeof(Animal)));

        Assert.Equal(["animal", "animal"], [container.Resolve<Dog>().Describe(), container.Resolve<Animal>().Describe()]);
        Assert.Empty(container.Notes());
    }

    [Fact]
    public void Each_level_of_a_recursion_is_a_call()
    {
        using var container = TestContainer.With<Cat>();

        Assert.Equal(6, container.Resolve<Cat>().Factorial(3));
        Assert.Equal(["Factorial", "Factorial", "Factorial"], container.Notes());
    }

    [Fact]
    public void A_generic_class_below_a_generic_base_runs_its_generic_methods()
    {
        using var container = TestContainer.Build(services => services.RegisterType(typeof(Shelf<>)));
        var (numbers, words) = (container.Resolve<Shelf<int>>(), container.Resolve<Shelf<string>>());

        Assert.Equal(((1, "a"), ("b", 2.5)), (numbers.Pair(1, "a"), words.Pair("b", 2.5)));
        Assert.Equal([3], numbers.First([[3]]));
        Assert.Equal(["Pair", "Pair", "First"], container.Notes());
    }

    [Fact]
    public void A_default_method_runs_once_for_each_form_of_its_interface_and_only_on_an_attached_object()
    {
        using var container = TestContainer.With<Greeter>();
        var greeter = container.Resolve<Greeter>();

        string[] greetings = [((IGreeter<int>)greeter).Greet(1), ((IGreeter<string>)greeter).Greet("you"), ((IGreeter<int>)new Greeter()).Greet(2)];

        Assert.Equal(["hello 1", "hello you", "hello 2"], greetings);
        Assert.Equal(["Greet", "Greet"], container.Notes());
    }

    [Fact]
    public void A_method_with_an_in_parameter_runs_once_through_its_interface()
    {
        using var container = TestContainer.With<Greeter>();

        Assert.Equal(5, container.Resolve<IScale>().Weigh(5));
        Assert.Equal(["Weigh"], container.Notes());
    }

    [Fact]
    public void A_marker_on_a_private_or_protected_method_or_an_accessor_runs()
    {
        using var container = TestContainer.With<Hidden>();

        container.Resolve<Hidden>().Run();

        Assert.Equal(["Private", "Protected", "get_Value"], container.Notes());
    }

    [Fact]
    public void The_constructors_own_calls_are_plain()
    {
        using var container = TestContainer.With<Eager>();

        container.Resolve<Eager>().Prepare();

        Assert.Equal(["Prepare"], container.Notes());
    }

    [Fact]
    public void Calls_on_itself_are_seen_in_a_lambdas_object_and_in_an_instance()
    {
        var instance = new Cat();
        using var container = TestContainer.Build(services =>
        {
            services.Register(_ => new Cat());
            services.RegisterInstance<Animal>(instance);
        });

        container.Resolve<Cat>().Describe();
        container.Resolve<Animal>().Describe();

        Assert.Same(instance, container.Resolve<Animal>());
        Assert.Equal(["Describe", "Kind", "Describe", "Kind"], container.Notes());
    }

    [Fact]
    public async Task A_marker_on_a_DbContext_runs()
    {
        var options = new DbContextOptionsBuilder<Shop>().UseSqlite("Data Source=:memory:").Options;
        using var container = TestContainer.Build(services =>
        {
            services.RegisterInstance(options);
            services.RegisterType<Shop>();
        });
        var shop = container.Resolve<Shop>();
        await shop.Database.OpenConnectionAsync();
        await shop.Database.EnsureCreatedAsync();

        Assert.Equal(1, await shop.AddItemAsync());
        Assert.Equal(["AddItemAsync", "SaveChangesAsync"], container.Notes());
    }

    public class Animal
    {
        public virtual string Describe() => "animal";
    }

    [Noted]
    public sealed class Cat : Animal
    {
        public override string Describe() => $"{Kind()} {base.Describe()}";

        public string Kind() => "cat";

        public int Factorial(int n) => n == 1 ? 1 : n * Factorial(n - 1);
    }

    public sealed class Dog : Animal;

    public abstract class Store<TItems>
    {
        public TItems First(TItems[] rows) => rows[0];
    }

    [Noted]
    public sealed class Shelf<T> : Store<List<T>>
        where T : IEquatable<T>
    {
        public (T, TOther) Pair<TOther>(T one, TOther other)
            where TOther : IComparable<TOther> => (one, other);
    }

    [Noted]
    public sealed class Greeter : IGreeter<int>, IGreeter<string>, IScale
    {
        public int Weigh(in int grams) => grams;
    }

    public class Hidden
    {
        internal int Value { [Noted] get => 1; }

        public int Run() => Private() + Protected() + Value;

        [Noted]
        protected int Protected() => 1;

        [Noted]
        private int Private() => 1;
    }

    [Noted]
    public sealed class Eager
    {
        public Eager() => Prepare();

        public void Prepare() => GC.KeepAlive(this);
    }

    public sealed record Item(int Id);

    [Noted]
    public sealed class Shop(DbContextOptions<Shop> options) : DbContext(options)
    {
        public DbSet<Item> Items => Set<Item>();

        public Task<int> AddItemAsync()
        {
            Items.Add(new(0));
            return SaveChangesAsync();
        }

        public override Task<int> SaveChangesAsync(CancellationToken cancellationToken = default) => base.SaveChangesAsync(cancellationToken);
    }
}
