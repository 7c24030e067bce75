using System.Diagnostics;
using System.Reflection;
using Castle.DynamicProxy;

namespace Interception;

/// <summary>One step's view of a call, in the form that Castle interceptors know.</summary>
[StackTraceHidden]
internal sealed class CastleInvocation<T>(Invocation<T> call, CastleInterfaceProxy? interfaceProxy)
    : IInvocation, IInvocationProceedInfo
{
    private readonly object?[] _lastSeen = [.. call.Arguments];
    private object? _returnValue;

    public object?[] Arguments => field ??= [.. _lastSeen];

    public Type[]? GenericArguments => call.Method.IsGenericMethod ? call.Method.GetGenericArguments() : null;

    public object InvocationTarget => call.Target;

    /// <summary>
    /// As in Castle: the interface's method where the call can only have come through one, and otherwise the class's.
    /// </summary>
    public MethodInfo Method
    {
        get
        {
            var method = call.Plan.Scanned.Method;
            var cameThroughInterface = interfaceProxy is not null
                || method.IsInterfaceOnly
                || !call.TargetType.IsInstanceOfType(Proxy);
            if (method.Implements.Count == 0 || !cameThroughInterface)
            {
                return call.Method;
            }

            // The call does not show which of several interfaces it came through. One that has attributes is preferred,
            // so that the interceptor does not miss them.
            var withAttributes = method.Implements.Find(found => CastleInterfaceAttributes.WrittenOn(found).Any());
            var declaration = withAttributes ?? method.Implements[0];
            return GenericArguments is { } arguments ? declaration.MakeGenericMethod(arguments) : declaration;
        }
    }

    public MethodInfo MethodInvocationTarget => call.Method;

    public object Proxy => call.Receiver.Proxy;

    public object? ReturnValue
    {
        get => _returnValue;
        set => _returnValue = value;
    }

    public Type TargetType => call.TargetType;

    public object? GetArgumentValue(int index) => Arguments[index];

    public void SetArgumentValue(int index, object? value) => Arguments[index] = value;

    public MethodInfo GetConcreteMethod() => Method;

    public MethodInfo GetConcreteMethodInvocationTarget() => call.Method;

    // A step's place in the chain never moves, so there is nothing to capture.
    public IInvocationProceedInfo CaptureProceedInfo() => this;

    public void Invoke() => Proceed();

    public void Proceed()
    {
        using var notIntercepting = interfaceProxy is null ? null : CastleInterfaceProxy.InterceptorRunsOn(null);
        RunRestOfChain();
    }

    public void RunRestOfChain()
    {
        WriteBack();
        try
        {
            RunNextStep();
        }
        finally
        {
            for (var i = 0; i < Arguments.Length; i++)
            {
                Arguments[i] = _lastSeen[i] = call.Arguments.Get<object?>(i);
            }
        }
    }

    /// <summary>Passes on the arguments that the interceptor has replaced.</summary>
    public void WriteBack()
    {
        for (var i = 0; i < Arguments.Length; i++)
        {
            // Storing a ref argument again would undo what others have done to the caller's variable.
            if (Arguments[i] != _lastSeen[i] || !call.Plan.Scanned.Method.Parameters[i].ParameterType.IsByRef)
            {
                call.Arguments.Set(i, _lastSeen[i] = Arguments[i]);
            }
        }
    }

    // The next Castle interceptor is called directly, as Castle would: between two of them, a missing return value
    // stays null and an error is not put into a task.
    private void RunNextStep()
    {
        if (call.NextStep is { Interceptor: CastleAdapter inner } next)
        {
            inner.Run(next, ref _returnValue);
            return;
        }

        var returned = call.ProceedUntyped();
        _returnValue = returned is NoResult ? null : returned;
    }
}
