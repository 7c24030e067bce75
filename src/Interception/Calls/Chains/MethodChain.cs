using System.Diagnostics;
using System.Reflection;

namespace Interception;

/// <summary>
/// Both ends of one method's chain. At the start it turns the steps' <c>ValueTask&lt;T&gt;</c> into what the method
/// returns; as the last link it calls the method and does the reverse.
/// </summary>
[StackTraceHidden]
internal abstract class MethodChain<T> : Link<T>, IMethodChain
{
    protected MethodChain(CallPlan plan, MethodInfo method)
    {
        Plan = plan;
        Method = method;
        Parameters = method.GetParameters();
        Shape = MethodShapes.ShapeOf(method);
        Variables = LentVariables.Of(method);
        TokenIndex = Array.FindLastIndex(Parameters, IsToken);
        First = this;
        AwaitsNothing = Variables is null;

        // An innermost step sees for itself how the method ends, so it takes a step inside the asking one to make
        // watching needed.
        var firstAsking = Array.FindIndex(plan.Steps, step => step.TracksOutcome);
        var isWatched = firstAsking >= 0 && firstAsking < plan.Steps.Length - 1;
        for (var i = plan.Steps.Length - 1; i >= 0; i--)
        {
            var next = isWatched && i >= firstAsking ? new WatchingLink<T>(First, depth: i + 1) : First;
            var link = new StepLink<T>(this, plan.Steps[i], depth: i, next);
            AwaitsNothing &= link.HasSynchronousPath;
            Link<T> entry = link.Step.IsMandatory ? new MandatoryLink<T>(link) : link;
            First = link.Step.SkipsSelfCalls ? new BoundaryLink<T>(entry, link.Next) : entry;
        }
    }

    public CallPlan Plan { get; }

    public MethodInfo Method { get; }

    public ParameterInfo[] Parameters { get; }

    public MethodShape Shape { get; }

    public LentVariables? Variables { get; }

    /// <summary>The place of the parameter that takes the call's token, or -1.</summary>
    public int TokenIndex { get; }

    /// <summary>
    /// Whether each step has a synchronous path of its own. Then no thread has to be kept and no context carried back,
    /// unless a step waits for an asynchronous one after all, which makes it the caller of the rest.
    /// </summary>
    protected bool AwaitsNothing { get; }

    protected Link<T> First { get; }

    // Only a generic method that is closed with a task or a stream gets here with variables.
    public virtual object? Enter(CallFrame frame) => Variables is null ? Run(First, frame) : RunAndGiveBack(frame);

    /// <summary>Runs the chain from <paramref name="link"/> on, and gives what the method is to return.</summary>
    public abstract object? Run(Link<T> link, CallFrame frame);

    /// <summary>Turns what the method might have returned into the steps' result.</summary>
    public virtual ValueTask<T> Adopt(object? returned, CallFrame frame) => returned switch
    {
        null => default,
        T value => new ValueTask<T>(value),
        _ => throw CannotAdopt(returned),
    };

    protected static Func<CallFrame, TReturn> Bind<TReturn>(MethodInfo method, Delegate body)
    {
        var typed = (Func<CallFrame, TReturn>)body;
        return LentVariables.Of(method) is { } variables
            ? [StackTraceHidden] (frame) => variables.Call(typed, frame)
            : typed;
    }

    protected InvalidCastException CannotAdopt(object returned) =>
        new($"{Names.Of(Plan.TargetType, Method)} returns {Names.Short(Method.ReturnType)}, "
            + $"so it cannot answer with a {Names.Short(returned.GetType())}.");

    private static bool IsToken(ParameterInfo parameter) =>
        MethodShapes.ValueTypeOf(parameter) == typeof(CancellationToken) && !MethodShapes.IsWrittenBack(parameter);

    private object? RunAndGiveBack(CallFrame frame)
    {
        try
        {
            return Run(First, frame);
        }
        finally
        {
            Variables!.GiveBack(frame);
        }
    }
}
