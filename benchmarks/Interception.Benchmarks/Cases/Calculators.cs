using Autofac;
using Interception.Autofac;

namespace Interception.Benchmarks;

/// <summary>Marked calculators, from Autofac.</summary>
internal static class Calculators
{
    public static ICalculator Proxy(params MarkerAttribute[] markers) => Resolve(builder => builder.RegisterType<Calculator>().As<ICalculator>(), markers);

    public static ICalculator Forwarding(MarkerAttribute marker) => Resolve(builder => builder.RegisterInstance<ICalculator>(new Calculator()), marker);

    public static ICalculator Woven(params MarkerAttribute[] markers) => Resolve(builder => builder.RegisterType<WovenCalculator>().As<ICalculator>(), markers);

    public static Action<InterceptionOptions> Rule(params MarkerAttribute[] markers) => options => options.ForClassesAssignableTo<ICalculator>().Append(markers);

    public static IContainer Build(Action<ContainerBuilder> register)
    {
        var builder = new ContainerBuilder();
        register(builder);
        return builder.Build();
    }

    private static ICalculator Resolve(Action<ContainerBuilder> register, params MarkerAttribute[] markers) =>
        Build(builder => register(builder.RegisterInterception(Rule(markers)))).Resolve<ICalculator>();
}
