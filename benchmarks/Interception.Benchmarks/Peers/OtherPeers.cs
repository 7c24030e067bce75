using System.Reflection;
using AspectInjector.Broker;

namespace Interception.Benchmarks;

public sealed class Decorator(ICalculator inner)
{
    public int Add(int a, int b)
    {
        try
        {
            return inner.Add(a, b);
        }
        finally
        {
            CountAttribute.Calls++;
        }
    }
}

public class Dispatcher : DispatchProxy
{
    private readonly Calculator _inner = new();

    protected override object? Invoke(MethodInfo? targetMethod, object?[]? args)
    {
        try
        {
            return targetMethod!.Invoke(_inner, args);
        }
        finally
        {
            CountAttribute.Calls++;
        }
    }
}

[Aspect(Scope.Global)]
[Injection(typeof(InjectedAttribute))]
[AttributeUsage(AttributeTargets.Method)]
public sealed class InjectedAttribute : Attribute
{
    [Advice(Kind.Around)]
    public object Around([Argument(Source.Target)] Func<object[], object> target, [Argument(Source.Arguments)] object[] arguments)
    {
        try
        {
            return target(arguments);
        }
        finally
        {
            CountAttribute.Calls++;
        }
    }
}

public sealed class InjectedCalculator
{
    [Injected]
    public int Add(int a, int b) => a + b;
}
