namespace Interception.Aspects.Tests.Outcomes;

/// <summary>A result type that no convention knows.</summary>
public record Reply(string? Problem = null)
{
    public const string Busy = "busy";

    public static void Declare(InterceptionOptions options) => options.Results.Add<Reply>(
        reply => reply.Problem is not null,
        isTransient: reply => reply.Problem is Busy or nameof(IOException) or nameof(ArgumentRejectedException),
        fromError: error => new Reply(error.GetType().Name),
        fromRejection: error => new Reply(error.GetType().Name));
}
