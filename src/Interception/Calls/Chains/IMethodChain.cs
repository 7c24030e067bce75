namespace Interception;

/// <summary>Where a call is handed over.</summary>
internal interface IMethodChain
{
    /// <summary>Runs the call, and gives what the method is to return.</summary>
    object? Enter(CallFrame frame);
}

/// <summary>The same without boxing, for a method that may return a struct.</summary>
internal interface IMethodChain<out TReturn> : IMethodChain
{
    /// <inheritdoc cref="IMethodChain.Enter"/>
    TReturn Call(CallFrame frame);
}
