using System.Collections;
using System.Diagnostics.CodeAnalysis;
using System.Reflection;

namespace Interception;

/// <summary>Picks the chain for a method's shape.</summary>
internal abstract class MethodChains
{
    /// <param name="plan">What to run.</param>
    /// <param name="method">The method, closed if it is generic.</param>
    /// <param name="body">Calls it.</param>
    /// <param name="known">
    /// Chains for the result or the items, if the caller can name that type. A native program has code for no others.
    /// </param>
    public static IMethodChain Create(CallPlan plan, MethodInfo method, Delegate body, MethodChains? known)
    {
        var shape = MethodShapes.ShapeOf(method);
        var inner = shape == MethodShape.Synchronous
            ? MethodShapes.ResultOf(method)
            : method.ReturnType.GenericTypeArguments.FirstOrDefault();
        if (inner is not null)
        {
            return (known?.Inner == inner ? known : For(inner, plan, method)).Create(shape, plan, method, body);
        }

        return shape == MethodShape.Iterator ? ((MethodChains)new Of<object>()).Create(shape, plan, method, body)
            : method.ReturnType == typeof(Task) ? new TaskChain(plan, method, body)
            : new ValueTaskChain(plan, method, body);
    }

    protected abstract Type Inner { get; }

    protected abstract IMethodChain Create(MethodShape shape, CallPlan plan, MethodInfo method, Delegate body);

    [UnconditionalSuppressMessage(
        "AOT", "IL3050", Justification = "Classes share their code, and a struct that has none gets the error below.")]
    private static MethodChains For(Type inner, CallPlan plan, MethodInfo method)
    {
        try
        {
            return (MethodChains)Activator.CreateInstance(typeof(Of<>).MakeGenericType(inner))!;
        }
        catch (NotSupportedException) when (Platform.IsNative)
        {
            throw new InterceptionException([new(
                ProblemIds.UnsupportedSignature,
                Names.Of(plan.TargetType, method),
                $"It returns a type parameter that stands for {Names.Short(method.ReturnType)}, "
                + "and this native program has no code to wait for that.",
                "Add an overload that returns the task or the stream as such, as in Task<T>.")]);
        }
    }

    /// <summary>
    /// The chains of the methods that give a <typeparamref name="T"/>: at once, in a task or as items.
    /// </summary>
    public sealed class Of<T> : MethodChains
    {
        protected override Type Inner => typeof(T);

        protected override IMethodChain Create(MethodShape shape, CallPlan plan, MethodInfo method, Delegate body) =>
            shape switch
            {
                MethodShape.Synchronous => new SynchronousChain<T>(plan, method, body),
                MethodShape.Asynchronous when method.ReturnType == typeof(Task<T>) =>
                    new TaskChain<T>(plan, method, body),
                MethodShape.Asynchronous => new ValueTaskChain<T>(plan, method, body),
                MethodShape.AsyncStream when method.ReturnType == typeof(IAsyncEnumerator<T>) =>
                    new AsyncEnumeratorChain<T>(plan, method, body),
                MethodShape.AsyncStream => new AsyncStreamChain<T>(plan, method, body),
                _ when typeof(IEnumerator).IsAssignableFrom(method.ReturnType) =>
                    new EnumeratorChain<T>(plan, method, body),
                _ => new IteratorChain<T>(plan, method, body),
            };
    }
}
