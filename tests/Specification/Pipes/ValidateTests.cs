using System.Collections.Immutable;
using System.ComponentModel.DataAnnotations;

namespace Interception.Tests;

public class ValidateTests
{
    public sealed record Line([Required] string Sku, [Range(1, 99)] int Count);

    public sealed record Order([MinLength(1)] List<Line> Lines);

    [Validate]
    public class Checkout
    {
        public virtual int Place([EmailAddress] string email, [Required] Order order) => order.Lines.Count;
    }

    public sealed class Period : IValidatableObject
    {
        [Required]
        public int? From { get; set; }

        public int To { get; set; }

        public Period Reversed => new() { From = To, To = From ?? 0 };

        public IEnumerable<ValidationResult> Validate(ValidationContext validationContext)
        {
            ((Journal)validationContext.GetService(typeof(Journal))!).Add("whole");
            return From!.Value > To ? [new("It ends before it starts.", [nameof(To)])] : [];
        }
    }

    public sealed class Node
    {
        [Range(0, 9)]
        public int Value { get; set; }

        public Node? Next { get; set; }
    }

    public sealed class Crate
    {
#pragma warning disable CA1051 // A public field is what is tested.
        [Range(1, 9)]
        public int Size;
#pragma warning restore CA1051
    }

    [Validate]
    public class Depot
    {
        public virtual void Store((Line Line, int Shelf) placed, List<KeyValuePair<string, Line>> named, Tuple<Crate> packed) => GC.KeepAlive(this);

        public virtual void Ship(Tuple<Shipment, Line> both) => GC.KeepAlive(this);

        public virtual int Publish(Post post) => post.Related.Count;
    }

    public sealed class Post
    {
        public List<Post> Related { get; } = [];

        public ImmutableArray<Line> Unset { get; init; }

        [Required]
        public string Tags { get; init; } = "a,b";

        public IEnumerable<object> TagList => Tags.Split(',');
    }

    public sealed record Shipment(Line First) : IValidatableObject
    {
        public IEnumerable<ValidationResult> Validate(ValidationContext validationContext) => First.Sku.Length > 9 ? [new("Too long.")] : [];
    }

    public interface IDesk
    {
        int Contract([Range(1, 2)] int count);
    }

    [Validate]
    public class Desk : IDesk
    {
        public virtual int Contract(int count) => count;

        public virtual Task TakeAsync(object? anything) => Task.CompletedTask;

        public virtual string Trimmed([Pipe<PipeTests.Trim>, StringLength(2), Display(Name = "country code")] string code) => code;

        public virtual void Fill([Required] out string text) => text = "filled";
    }

    [Fact]
    public void Valid_arguments_pass()
    {
        using var container = TestContainer.With<Checkout>();

        Assert.Equal(1, container.Resolve<Checkout>().Place("a@example.com", new([new("pen", 1)])));
    }

    [Fact]
    public void Each_failing_argument_and_member_is_named()
    {
        using var container = TestContainer.With<Checkout>();

        var rejection = Assert.Throws<ArgumentRejectedException>(() => container.Resolve<Checkout>().Place("secret", new([new("pen", 1), new("", 0)])));

        Assert.Equal(["email", "order.Lines[1].Sku", "order.Lines[1].Count"], rejection.Errors.Keys);
        Assert.Equal("email", rejection.ParamName);
        Assert.Contains("order.Lines[1].Count: The field Count must be between 1 and 99.", rejection.Message);
        Assert.DoesNotContain("secret", rejection.Message);
    }

    [Fact]
    public void A_required_argument_may_not_be_null()
    {
        using var container = TestContainer.With<Checkout>();

        var rejection = Assert.Throws<ArgumentRejectedException>(() => container.Resolve<Checkout>().Place("a@example.com", null!));

        Assert.Equal("order", rejection.ParamName);
    }

    [Fact]
    public async Task An_objects_own_check_runs_with_the_scopes_services_once_its_parts_are_valid()
    {
        using var container = TestContainer.With<Desk>();

        Assert.Equal(["anything.From"], await FailuresAsync(container, new Period()));
        Assert.Equal(["anything.To"], await FailuresAsync(container, new Period { From = 2, To = 1 }));
        Assert.Equal(["whole"], container.Notes());
    }

    [Fact]
    public async Task Sets_and_dictionaries_are_checked_and_a_lazy_sequence_is_left_unread()
    {
        using var container = TestContainer.With<Desk>();
        var bad = new Node { Value = 10 };

        await container.Resolve<Desk>().TakeAsync(Enumerable.Range(0, 1).Where(_ => true).Select<int, Node>(_ => throw new InvalidOperationException()));

        Assert.Equal(["anything[0].Value"], await FailuresAsync(container, new HashSet<Node> { bad }));
        Assert.Equal(["anything[k].Value"], await FailuresAsync(container, new Dictionary<string, Node> { ["k"] = bad }));
    }

    [Fact]
    public async Task A_cycle_is_checked_once_and_an_endless_chain_is_rejected()
    {
        using var container = TestContainer.With<Desk>();
        var ring = new Node { Value = 10 };
        ring.Next = ring;
        var chain = Enumerable.Range(0, 100_000).Aggregate(new Node(), (next, _) => new Node { Next = next });

        Assert.Equal(["anything.Value"], await FailuresAsync(container, ring));
        Assert.EndsWith(".Next.Next", Assert.Single(await FailuresAsync(container, chain)));
    }

    [Fact]
    public void It_checks_what_the_pipes_have_made()
    {
        using var container = TestContainer.With<Desk>();
        var desk = container.Resolve<Desk>();

        Assert.Equal("NL", desk.Trimmed("  NL  "));
        Assert.Contains("country code", Assert.Throws<ArgumentRejectedException>(() => desk.Trimmed("NLD")).Message);
    }

    [Fact]
    public void It_reads_an_interfaces_parameters_and_skips_out_parameters()
    {
        using var container = TestContainer.With<Desk>();

        container.Resolve<Desk>().Fill(out var text);

        Assert.Equal("filled", text);
        Assert.Throws<ArgumentRejectedException>(() => container.Resolve<Desk>().Contract(3));
    }

    private static async Task<IEnumerable<string>> FailuresAsync(TestContainer container, object argument) =>
        (await Assert.ThrowsAsync<ArgumentRejectedException>(() => container.Resolve<Desk>().TakeAsync(argument))).Errors.Keys;

    [Fact]
    public void Tuples_pairs_and_public_fields_are_checked()
    {
        using var container = TestContainer.With<Depot>();
        var empty = new Line("a", 0);

        var error = Assert.Throws<ArgumentRejectedException>(() => container.Resolve<Depot>().Store((empty, 1), [new("a", empty with { })], new(new())));

        Assert.Equal(["named[0].Value.Count", "packed.Item1.Size", "placed.Item1.Count"], error.Errors.Keys.Order());
    }

    [Fact]
    public void A_graph_in_which_all_refer_to_each_other_is_not_deep()
    {
        using var container = TestContainer.With<Depot>();
        var posts = Enumerable.Range(0, 100).Select(_ => new Post()).ToList();
        posts.ForEach(post => post.Related.AddRange(posts));

        Assert.Equal(100, container.Resolve<Depot>().Publish(posts[0]));
    }

    [Fact]
    public void A_getter_that_throws_on_an_invalid_object_does_not_hide_the_rejection()
    {
        using var container = TestContainer.With<Depot>();

        var error = Assert.Throws<ArgumentRejectedException>(() => container.Resolve<Depot>().Publish(new() { Tags = null }));

        Assert.Equal(["post.Tags"], error.Errors.Keys);
    }

    [Fact]
    public void A_whole_is_not_asked_while_a_part_that_it_shares_is_invalid()
    {
        using var container = TestContainer.With<Depot>();
        var line = new Line(null, 1);

        var error = Assert.Throws<ArgumentRejectedException>(() => container.Resolve<Depot>().Ship(new(new(line), line)));

        Assert.Equal(["both.Item2.Sku"], error.Errors.Keys);
    }
}
