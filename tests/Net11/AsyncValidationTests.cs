using System.ComponentModel.DataAnnotations;

namespace Interception.Tests;

public class AsyncValidationTests
{
    [Fact]
    public async Task Validate_runs_the_synchronous_half_of_an_asynchronous_rule_and_says_so_once()
    {
        using var container = TestContainer.With<Accounts>();
        var accounts = container.Resolve<Accounts>();

        await accounts.OpenAsync("ann", new());
        await Assert.ThrowsAsync<ArgumentRejectedException>(() => accounts.OpenAsync("", new()));

        Assert.Collection(
            container.Logs().Select(entry => entry.Message),
            warning => Assert.Matches(@"(?s)FreeNameAttribute.*only IsValid, and not IsValidAsync", warning),
            warning => Assert.Matches(@"(?s)Form.*only Validate, and not ValidateAsync", warning));
    }

    [Validate]
    public sealed class Accounts
    {
        public Task OpenAsync([FreeName] string name, Form form) => Task.CompletedTask;
    }

    public sealed class Form : IAsyncValidatableObject
    {
        public IEnumerable<ValidationResult> Validate(ValidationContext validationContext) => [];

        public IAsyncEnumerable<ValidationResult> ValidateAsync(ValidationContext validationContext, CancellationToken cancellationToken = default) =>
            AsyncEnumerable.Empty<ValidationResult>();
    }

    private sealed class FreeNameAttribute : AsyncValidationAttribute
    {
        protected override ValidationResult? IsValid(object? value, ValidationContext validationContext) => value is "" ? new("It is empty.") : null;

        protected override Task<ValidationResult?> IsValidAsync(object? value, ValidationContext validationContext, CancellationToken cancellationToken) =>
            Task.FromResult(ValidationResult.Success);
    }
}
