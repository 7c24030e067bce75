using System.Globalization;

namespace Interception.Analyzers.Tests;

/// <summary>The example of docs/analyzers.md. It is a string, since it has a mistake on purpose.</summary>
public sealed class ManualTests
{
    private const string Example = """
        // begin-snippet: analyzer-example
        [CatchError]
        public class Mailer
        {
            public async void Send() => await Task.Delay(100);
        }
        // end-snippet
        """;

    [Fact]
    public async Task The_example_gives_the_warning_that_the_page_shows()
    {
        var finding = Assert.Single(await new Subject(Example).AnalyzeAsync());

        Assert.Equal(
            "Warning INT003: Mailer.Send(): [CatchError] on the class cannot run here: nothing can wait for an async void method or see its errors. "
            + "Return Task, or put [NoIntercept] on the method.",
            $"{finding.Severity} {finding.Id}: {finding.GetMessage(CultureInfo.InvariantCulture)}");
    }
}
