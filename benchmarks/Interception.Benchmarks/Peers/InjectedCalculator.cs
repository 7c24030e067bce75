using AspectInjector.Broker;

namespace Interception.Benchmarks;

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
