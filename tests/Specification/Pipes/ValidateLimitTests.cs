using System.ComponentModel.DataAnnotations;

namespace Interception.Tests;

public class ValidateLimitTests
{
    private const string Stopped = "Validation stopped after 200 errors.";

    [Theory]
    [InlineData(200, false)]
    [InlineData(201, true)]
    [InlineData(100_000, true)]
    public void Validation_stops_after_200_errors_and_says_so(int count, bool stops)
    {
        using var container = TestContainer.With<Importer>();
        Line[] lines = [.. Enumerable.Range(0, count).Select(_ => new Line(0))];

        var error = Assert.Throws<ArgumentRejectedException>(() => container.Resolve<Importer>().Import(lines, "note"));

        Assert.Equal(200, error.Errors.Keys.Count(path => path.EndsWith(".Count", StringComparison.Ordinal)));
        Assert.Equal(stops ? [Stopped] : null, error.Errors.GetValueOrDefault("lines"));
        Assert.Equal(stops, error.Message.Contains(Stopped, StringComparison.Ordinal));
        Assert.InRange(error.Message.Length, 0, 20_000);
    }

    [Fact]
    public void The_limit_holds_for_an_objects_own_results_and_across_arguments()
    {
        using var container = TestContainer.With<Importer>();

        var error = Assert.Throws<ArgumentRejectedException>(() => container.Resolve<Importer>().Import(new Complaining(), note: null));

        Assert.Equal(("lines", 201, Stopped), (Assert.Single(error.Errors).Key, error.Errors["lines"].Count, error.Errors["lines"][^1]));
    }

    public sealed record Line([Range(1, 9)] int Count);

    public sealed class Complaining : IValidatableObject
    {
        public IEnumerable<ValidationResult> Validate(ValidationContext validationContext) => Enumerable.Repeat(new ValidationResult("No."), 100_000);
    }

    [Validate]
    public class Importer
    {
        public virtual void Import(object lines, [Required] string note) => GC.KeepAlive(lines);
    }
}
