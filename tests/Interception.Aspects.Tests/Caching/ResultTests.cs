using System.Collections.Immutable;
using System.Collections.ObjectModel;
using System.Globalization;
using System.Numerics;
using Microsoft.Extensions.Caching.Hybrid;

namespace Interception.Aspects.Tests.Caching;

public abstract class ResultTests(ContainerKind kind) : WithCache(kind)
{
    [Fact]
    public async Task Private_state_comes_back_and_no_constructor_or_setter_runs()
    {
        await using var app = Host<Echo>();
        var account = new Account();
        account.Deposit(42);

        var copy = app.Get<Echo>().Again(account)!;

        Assert.Equal((42, account.Id, 1), (copy.Balance, copy.Id, copy.Deposits));
    }

    [Fact]
    public async Task Scalars_come_back_exactly()
    {
        await using var app = Host<Echo>();
        var echo = app.Get<Echo>();
        var time = new DateTimeOffset(2026, 1, 2, 3, 4, 5, TimeSpan.FromHours(5.5));
        var mixed = (Guid.NewGuid(), DayOfWeek.Friday, (int?)7, (DayOfWeek?)null, BigInteger.Pow(3, 99), new Version(1, 2), 1..^2, DateOnly.MaxValue, 'x');

        Assert.Equal(mixed, echo.Again(mixed));
        Assert.Equal("1.50", echo.Again(1.50m).ToString(CultureInfo.InvariantCulture));
        Assert.Equal(double.NaN, echo.Again(double.NaN));
        Assert.Equal("é😀\uD800", echo.Again("é😀\uD800"));
        Assert.Equal(DateTimeKind.Utc, echo.Again(time.UtcDateTime).Kind);
        Assert.True(time.EqualsExact(echo.Again(time)));
        Assert.Equal("../a?b#c", echo.Again(new Uri("../a?b#c", UriKind.Relative))!.OriginalString);
        Assert.Equal(new { Name = "a" }, echo.Again(new { Name = "a" }));
    }

    [Fact]
    public async Task Collections_keep_their_type_order_and_comparer()
    {
        await using var app = Host<Echo>();
        var ignoringCase = new Dictionary<string, int>(StringComparer.OrdinalIgnoreCase) { ["b"] = 1, ["a"] = 2 };
        var readOnly = ignoringCase.AsReadOnly();
        Assert.Equal(2, readOnly.Keys.Count);
        IReadOnlyList<int> written = [1, 2];
        object[] all =
        [
            ignoringCase, readOnly, written, new byte[] { 1 }, new string?[] { null, "a" }, new List<int?> { null, 1 }, new HashSet<int> { 2, 1 },
            new SortedSet<string>(["b", "A", "a"], StringComparer.Ordinal), new SortedDictionary<int, int> { [1] = 2 }, new Queue<int>([1, 2]),
            new Stack<int>([1, 2]), new Collection<int> { 1 }, new ReadOnlyCollection<int>([1]), new ReadOnlySet<int>(new HashSet<int> { 1 }),
            ImmutableArray.Create(1), ImmutableList.Create(1), ImmutableHashSet.Create(1), ImmutableDictionary<int, int>.Empty.Add(1, 2),
        ];

        var copies = app.Get<Echo>().Again(all)!;

        Assert.Empty(Warnings(app));
        Assert.Equal(all, copies);
        Assert.Equal(all.Select(one => one.GetType()), copies.Select(one => one.GetType()));
        Assert.Equal(["b", "a"], ((Dictionary<string, int>)copies[0]).Keys);
        Assert.Equal(2, ((IReadOnlyDictionary<string, int>)copies[1])["A"]);
    }

    [Fact]
    public async Task Subclass_and_object_member_keep_their_types()
    {
        await using var app = Host<Echo>();
        var page = new Page(total: 9) { new Dog("Rex", 7L) };

        var copy = Assert.IsType<Page>(app.Get<Echo>().Again<IList<Animal>>(page));

        Assert.Equal(9, copy.Total);
        Assert.Equal(new Dog("Rex", 7L), Assert.Single(copy));
    }

    [Fact]
    public async Task Each_caller_has_its_own_copy()
    {
        await using var app = Host<Echo>();
        var echo = app.Get<Echo>();
        List<int> returned = [1];

        Assert.Same(returned, echo.Get(returned));
        returned.Add(2);
        echo.Get<List<int>>([]).Add(3);

        Assert.Equal([1], echo.Get<List<int>>([]));
    }

    [Fact]
    public async Task Object_that_occurs_twice_stays_one_and_a_static_constant_stays_itself()
    {
        await using var app = Host<Echo>();
        var account = new Account();

        var (first, second, status) = app.Get<Echo>().Again((account, account, Status.Closed));

        Assert.NotSame(account, first);
        Assert.Same(first, second);
        Assert.Same(Status.Closed, status);
    }

    [Theory]
    [InlineData("is part of a cycle")]
    [InlineData("objects deep")]
    [InlineData("is a delegate")]
    [InlineData("is disposable")]
    [InlineData("has a comparer")]
    [InlineData("nothing but its identity")]
    [InlineData("MaximumPayloadBytes")]
    public async Task Value_that_cannot_be_stored_whole_is_returned_as_it_is_and_logged_once(string reason)
    {
        await using var app = Host<Echo>(more: services => services.Configure<HybridCacheOptions>(options => options.MaximumPayloadBytes = 5000));
        Box Make()
        {
            var box = new Box();
            box.Content = reason switch
            {
                "is part of a cycle" => box,
                "objects deep" => Enumerable.Range(0, 200).Aggregate(new Box(), (inner, _) => new() { Content = inner }),
                "is a delegate" => () => 1,
                "is disposable" => Stream.Null,
                "has a comparer" => new HashSet<object>(ReferenceEqualityComparer.Instance),
                "MaximumPayloadBytes" => new byte[5000],
                _ => new object(),
            };
            return box;
        }

        Assert.All([Make(), Make()], box => Assert.Same(box, app.Get<Echo>().Get(box)));
        Assert.Contains(reason, Assert.Single(Warnings(app)), StringComparison.Ordinal);
        Assert.Equal("plain", app.Get<Echo>().Again(new Box { Content = "plain" })!.Content);
    }

    public sealed class Account
    {
        private int _deposits;

        public Guid Id { get; } = Guid.NewGuid();

        public int Balance { get; private set; }

        public int Deposits => _deposits;

        public void Deposit(int amount) => (Balance, _deposits) = (Balance + amount, _deposits + 1);
    }

    public abstract record Animal(string Name);

    public sealed record Dog(string Name, object Tag) : Animal(Name);

    public sealed class Page(int total) : List<Animal>
    {
        public int Total => total;
    }

    public sealed class Box
    {
        public object? Content { get; set; }
    }

    public sealed class Status
    {
        public static readonly Status Open = new();

        public static Status Closed { get; } = new();
    }

    public sealed class OnAutofac() : ResultTests(ContainerKind.Autofac);

    public sealed class OnMicrosoft() : ResultTests(ContainerKind.Microsoft);
}
