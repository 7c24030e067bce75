using System.Diagnostics;
using System.Reflection;

namespace Interception;

/// <summary>The parameters of one method whose arguments are <see cref="CallerVariable"/> objects.</summary>
[StackTraceHidden]
internal sealed class LentVariables
{
    private readonly MethodInfo _method;
    private readonly ParameterInfo[] _parameters;

    private LentVariables(MethodInfo method, ParameterInfo[] parameters)
    {
        _method = method;
        _parameters = parameters;
    }

    /// <summary>Null if the method has none.</summary>
    public static LentVariables? Of(MethodInfo method) =>
        Array.FindAll(method.GetParameters(), IsLent) is [_, ..] parameters ? new(method, parameters) : null;

    public static bool IsLent(ParameterInfo parameter) =>
        MethodShapes.IsWrittenBack(parameter) || MethodShapes.IsRefStruct(parameter);

    /// <summary>Calls the method.</summary>
    public TReturn Call<TReturn>(Func<CallFrame, TReturn> body, CallFrame frame)
    {
        foreach (var parameter in _parameters)
        {
            if (frame.VariableAt(parameter.Position) is RefStructVariable { IsAtHand: false })
            {
                throw LeftBehind(parameter);
            }
        }

        try
        {
            return body(frame);
        }
        finally
        {
            foreach (var parameter in _parameters)
            {
                frame.VariableAt(parameter.Position).Close();
            }
        }
    }

    /// <summary>Gives a copy of a frame variables of its own.</summary>
    public void Separate(CallFrame copy)
    {
        foreach (var parameter in _parameters)
        {
            copy.SeparateVariable(parameter.Position);
        }
    }

    public void GiveBack(CallFrame frame)
    {
        foreach (var parameter in _parameters)
        {
            frame.VariableAt(parameter.Position).GiveBack();
        }
    }

    private InvalidOperationException LeftBehind(ParameterInfo parameter) => new(
        $"{Names.Of(_method.DeclaringType!, _method)} cannot run on another thread than its caller's, "
        + "or after the caller has left: "
        + $"'{parameter.Name}' is a {Names.Short(MethodShapes.ValueTypeOf(parameter))}, "
        + "which lives on the caller's stack. "
        + "Have the interceptor await ProceedAsync() before it returns, outside Task.Run, "
        + "or put [NoIntercept] on the method.");
}
