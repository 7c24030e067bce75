namespace Interception;

/// <summary>Is told of each call that a guard refuses, as for an audit trail. Register as many as you need.</summary>
public interface IRefusalObserver
{
    /// <summary>
    /// Runs before the caller learns of the refusal, and cannot undo it. If it throws, that is logged and the other
    /// observers still run.
    /// </summary>
    /// <param name="refusal">Which guard has refused, and whether because it did not know the caller.</param>
    /// <param name="context">The call, as the guard saw it.</param>
    ValueTask OnRefusedAsync(GuardRefusedException refusal, GuardContext context);
}
