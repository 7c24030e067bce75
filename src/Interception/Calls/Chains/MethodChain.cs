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
    private readonly Link<T> _first;

    protected MethodChain(CallPlan plan, MethodInfo method)
    {
        Plan = plan;
        Method = method;
        Parameters = method.GetParameters();
        Shape = MethodShapes.ShapeOf(method);
        _first = this;
        for (var i = plan.Steps.Length - 1; i >= 0; i--)
        {
            _first = new StepLink<T>(this, plan.Steps[i], _first);
        }
    }

    public CallPlan Plan { get; }

    public MethodInfo Method { get; }

    public ParameterInfo[] Parameters { get; }

    public MethodShape Shape { get; }

    public virtual object? Enter(Frame frame) => Run(_first, frame);

    /// <summary>Runs the chain from <paramref name="link"/> on, and gives what the method is to return.</summary>
    public abstract object? Run(Link<T> link, Frame frame);

    /// <summary>Turns what the method might have returned into the steps' result.</summary>
    public virtual ValueTask<T> Adopt(object? returned, Frame frame) => returned switch
    {
        null => default,
        T value => new ValueTask<T>(value),
        _ => throw CannotAdopt(returned),
    };

    /// <summary>Closes the body over its unused first parameter: an open delegate to a static method has to shift its arguments.</summary>
    protected static Func<Frame, TReturn> Bind<TReturn>(MethodInfo body) => body.CreateDelegate<Func<Frame, TReturn>>(target: null);

    protected InvalidCastException CannotAdopt(object returned) =>
        new($"{Names.Of(Plan.TargetType, Method)} returns {Names.Short(Method.ReturnType)}, so it cannot answer with a {Names.Short(returned.GetType())}.");
}
