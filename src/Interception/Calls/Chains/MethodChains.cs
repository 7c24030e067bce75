using System.Collections;
using System.Reflection;

namespace Interception;

/// <summary>Picks the chain for a method's shape.</summary>
internal static class MethodChains
{
    public static IMethodChain Create(CallPlan plan, MethodInfo method, Delegate body)
    {
        var returned = Types.Definition(method.ReturnType);
        var inner = method.ReturnType.GenericTypeArguments;
        var chain = MethodShapes.ShapeOf(method) switch
        {
            MethodShape.Synchronous => typeof(SynchronousChain<>).MakeGenericType(MethodShapes.ResultOf(method)),
            MethodShape.AsyncStream when returned == typeof(IAsyncEnumerator<>) => typeof(AsyncEnumeratorChain<>).MakeGenericType(inner),
            MethodShape.AsyncStream => typeof(AsyncStreamChain<>).MakeGenericType(inner),
            MethodShape.Iterator => IteratorChainFor(method.ReturnType),
            _ when returned == typeof(Task<>) => typeof(TaskChain<>).MakeGenericType(inner),
            _ when returned == typeof(ValueTask<>) => typeof(ValueTaskChain<>).MakeGenericType(inner),
            _ when returned == typeof(Task) => typeof(TaskChain),
            _ => typeof(ValueTaskChain),
        };
        return (IMethodChain)Activator.CreateInstance(chain, plan, method, body)!;
    }

    private static Type IteratorChainFor(Type returned)
    {
        var chain = typeof(IEnumerator).IsAssignableFrom(returned) ? typeof(EnumeratorChain<>) : typeof(IteratorChain<>);
        return chain.MakeGenericType(returned.GenericTypeArguments is [var item] ? item : typeof(object));
    }
}
