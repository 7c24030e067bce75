namespace Interception;

/// <summary>
/// Is told of each error that <see cref="CatchErrorAttribute"/> catches, and of each failed Post hook of an entity
/// tracker. Register as many as you need.
/// </summary>
public interface IErrorHandler
{
    /// <summary>Handles one error. If it throws, that is logged and the other handlers still run.</summary>
    ValueTask HandleAsync(ErrorContext context);
}
