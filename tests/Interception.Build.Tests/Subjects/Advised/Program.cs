using AspectInjector.Broker;
using Interception;

Console.Write(Proxy.Create<Service>().Run());

[Woven, Marker, Advised]
public sealed class Service
{
    public string Run() => "method";
}

public sealed class MarkerAttribute : AspectAttribute
{
    public override ValueTask<T> InterceptAsync<T>(Invocation<T> call)
    {
        Console.Write("marker ");
        return call.ProceedAsync();
    }
}

[Aspect(Scope.Global), Injection(typeof(AdvisedAttribute))]
public sealed class AdvisedAttribute : Attribute
{
    [Advice(Kind.Before, Targets = Target.Method)]
    public void Before() => Console.Write("before ");

    [Advice(Kind.Around, Targets = Target.Method)]
    public object Around([Argument(Source.Target)] Func<object[], object> method, [Argument(Source.Arguments)] object[] arguments)
    {
        Console.Write("around ");
        return method(arguments);
    }
}
