using System.ComponentModel.DataAnnotations;

namespace Interception.AspNetCore.Tests;

/// <summary>An app whose container has interception, and whose MVC has not been told.</summary>
public class HalfConnectedTests
{
    [Theory]
    [InlineData(Calls.AutofacFactory | Calls.RegisterInterception, 1)]
    [InlineData(Calls.Usual, 0)]
    public async Task A_guarded_record_that_an_action_binds_is_a_warning_until_MVC_is_connected(Calls calls, int count)
    {
        await using var app = await new TestApp(typeof(CratesController)) { Calls = calls }.StartAsync();

        var warnings = app.Logs.Where(entry => entry.Message.StartsWith("INT036", StringComparison.Ordinal));

        Assert.Equal(count, warnings.Count(entry => entry.Message.Contains("HalfConnectedTests.Crate")));
    }

    public sealed record Crate([Range(1, 100)] int Count)
    {
        [UseGuard<KeyGuard>]
        public int Approve() => Count;
    }

    public sealed class CratesController : ControllerBase
    {
        [HttpPost("/crates")]
        public int Post(Crate crate) => crate.Count;
    }
}
