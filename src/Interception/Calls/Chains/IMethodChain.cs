namespace Interception;

/// <summary>A method's chain, as the proxy or the woven method that has caught a call sees it.</summary>
internal interface IMethodChain
{
    /// <summary>Runs the call, and gives what the method is to return.</summary>
    object? Enter(CallFrame frame);
}

/// <summary>A chain that gives its result without boxing, for a method that may return a struct.</summary>
internal interface IMethodChain<out TReturn> : IMethodChain
{
    /// <inheritdoc cref="IMethodChain.Enter"/>
    TReturn Call(CallFrame frame);
}
