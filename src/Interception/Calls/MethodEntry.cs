using System.Collections.Concurrent;
using System.Diagnostics.CodeAnalysis;

namespace Interception;

/// <summary>
/// Leads from an intercepted method to its chain, which is made at the first call, once for each set of type arguments.
/// </summary>
/// <param name="plan">What to run.</param>
internal abstract class MethodEntry(CallPlan plan)
{
    private readonly ConcurrentDictionary<object, IMethodChain>? _closed = plan.Method.IsGenericMethod ? new() : null;

    public CallPlan Plan => plan;

    /// <summary>Null before the first call, and always for a generic method.</summary>
    protected IMethodChain? Chain { get; private set; }

    /// <summary>The chain of a generic method, if it has been called with these type arguments.</summary>
    /// <param name="instantiation">Anything that stands for the type arguments.</param>
    protected IMethodChain? FindClosedChain(object instantiation) => _closed?.GetValueOrDefault(instantiation);

    /// <param name="instantiation">Anything that stands for the type arguments.</param>
    /// <param name="typeArguments">The method's own.</param>
    /// <param name="body">
    /// A <c>Func&lt;CallFrame, TReturn&gt;</c> that calls the real method with the frame's arguments. For <c>void</c>
    /// it returns <see cref="NoResult"/>.
    /// </param>
    /// <param name="known">The chains for the result or the items, if the caller can name that type.</param>
    [UnconditionalSuppressMessage(
        "AOT", "IL3050", Justification = "The method is running with these type arguments, so it has code.")]
    protected IMethodChain AddChain(
        object instantiation, Type[] typeArguments, Delegate body, MethodChains? known = null)
    {
        if (_closed is null)
        {
            return Chain = MethodChains.Create(plan, plan.Method, body, known);
        }

        var closed = plan.Method.MakeGenericMethod(typeArguments);
        return _closed.GetOrAdd(instantiation, MethodChains.Create(plan, closed, body, known));
    }
}
