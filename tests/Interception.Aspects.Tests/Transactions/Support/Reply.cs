namespace Interception.Aspects.Tests.Transactions;

/// <summary>An application's own result type.</summary>
public sealed record Reply(bool IsFailure, string Text = "")
{
    public static readonly Reply Done = new(IsFailure: false);

    public static readonly Reply Refused = new(IsFailure: true);

    public static void Declare(InterceptionOptions options) =>
        options.Results.Add<Reply>(reply => reply.IsFailure, isTransient: _ => true, fromError: error => new Reply(IsFailure: true, error.Message));
}

/// <summary>A consumer's aspect that answers an exception with a failure, or with a value that is none.</summary>
public sealed class ErrorsAsRepliesAttribute : AspectAttribute
{
    public bool AsSuccess { get; set; }

    public override async ValueTask<T> InterceptAsync<T>(Invocation<T> call)
    {
        try
        {
            return await call.ProceedAsync();
        }
        catch (Exception error)
        {
            return (T)(object)new Reply(IsFailure: !AsSuccess, error.GetType().Name);
        }
    }
}
