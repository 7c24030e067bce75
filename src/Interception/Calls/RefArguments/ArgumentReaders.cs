using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Runtime.ExceptionServices;

namespace Interception;

/// <summary>
/// Keeps a method that takes a ref struct running under <see cref="ProblemAction.Warn"/>. No interceptor can read such
/// an argument, and whether one tries shows only in a call. The call then goes on without the rest of that interceptor,
/// and the method runs once.
/// </summary>
[StackTraceHidden]
internal static class ArgumentReaders
{
    private const string FailedOn = "Interception.UnreadableArgumentOf";

    /// <summary>Marks the error of reading a ref struct argument of the call.</summary>
    public static Exception Unreadable(InvalidOperationException error, CallFrame call)
    {
        error.Data[FailedOn] = RuntimeHelpers.GetHashCode(call.Notes);
        return error;
    }

    /// <summary>
    /// The steps that take the place of one that may be left out. The second sees how the rest of the chain ends.
    /// </summary>
    public static Step[] Tolerate(Step step, Action warn)
    {
        var rest = new RestOfChain();
        var tolerant = step.Shared is { } shared
            ? step with { Shared = new Tolerant(shared, rest, warn) }
            : step with
            {
                Adapt = component =>
                    new Tolerant(step.Adapt?.Invoke(component) ?? (IMethodInterceptor)component, rest, warn),
            };
        return [tolerant, new Step(step.Source) { Shared = rest }];
    }

    [StackTraceHidden]
    private sealed class Tolerant(IMethodInterceptor interceptor, RestOfChain rest, Action warn) : IMethodInterceptor
    {
        public ValueTask<T> InterceptAsync<T>(Invocation<T> call) => new(Intercept(call));

        public T Intercept<T>(Invocation<T> call)
        {
            try
            {
                return interceptor.Intercept(call);
            }
            catch (InvalidOperationException error)
                when (error.Data[FailedOn] is int id && id == RuntimeHelpers.GetHashCode(call.Frame.Notes))
            {
                warn();
                return rest.Endings.TryGetValue(call.Frame.Notes, out var ending)
                    ? ((Func<T>)ending)()
                    : call.Proceed();
            }
        }
    }

    [StackTraceHidden]
    private sealed class RestOfChain : IMethodInterceptor
    {
        /// <summary>
        /// For each call that has got here, a <c>Func&lt;T&gt;</c> that gives its result again, or throws its error.
        /// </summary>
        public ConditionalWeakTable<CallNotes, Delegate> Endings { get; } = [];

        public ValueTask<T> InterceptAsync<T>(Invocation<T> call) => new(Intercept(call));

        public T Intercept<T>(Invocation<T> call)
        {
            Func<T> ending;
            try
            {
                var result = call.Proceed();
                ending = () => result;
            }
            catch (Exception error)
            {
                var thrown = ExceptionDispatchInfo.Capture(error);
                ending = [StackTraceHidden] () =>
                {
                    thrown.Throw();
                    return default;
                };
            }

            Endings.AddOrUpdate(call.Frame.Notes, ending);
            return ending();
        }
    }
}
