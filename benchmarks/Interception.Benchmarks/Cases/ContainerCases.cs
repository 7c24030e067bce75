using Autofac;
using Interception.Autofac;
using Interception.DependencyInjection;
using Microsoft.Extensions.DependencyInjection;

namespace Interception.Benchmarks;

/// <summary>A request begins a scope, resolves three scoped services, calls each once and ends the scope.</summary>
internal static class ContainerCases
{
    private static readonly string[] Keys = ["a", "b", "c"];

    public static IEnumerable<Case> All =>
    [
        OnAutofac("plain", 0, (builder, key) => builder.RegisterType<Calculator>().Keyed<ICalculator>(key).InstancePerLifetimeScope()),
        OnAutofac<WovenCalculator>("woven"),
        OnAutofac<Calculator>("proxy"),
        OnAutofac("AsyncInterceptor", Keys.Length, (builder, key) =>
            builder.RegisterClassProxy(typeof(Calculator), CastlePeers.Usual).Keyed<ICalculator>(key).InstancePerLifetimeScope()),
        OnMicrosoft<Calculator>("plain", marked: false),
        OnMicrosoft<WovenCalculator>("woven", marked: true),
        OnMicrosoft<Calculator>("proxy", marked: true),
        Unmarked("plain", _ => { }),
        Unmarked("with the library", builder => builder.RegisterInterception()),
    ];

    private static Case OnAutofac<T>(string contender)
        where T : ICalculator => OnAutofac(
        contender,
        Keys.Length,
        (builder, key) => builder.RegisterType<T>().Keyed<ICalculator>(key).InstancePerLifetimeScope(),
        builder => builder.RegisterInterception(Calculators.Rule(new CountAttribute())));

    private static Case OnAutofac(string contender, int counts, Action<ContainerBuilder, string> register, Action<ContainerBuilder>? setUp = null) =>
        new("Request on Autofac", contender, counts, () =>
        {
            var container = Calculators.Build(setUp + (builder => Array.ForEach(Keys, key => register(builder, key))));
            return () =>
            {
                using var scope = container.BeginLifetimeScope();
                return CallEach(scope, static (from, key) => from.ResolveKeyed<ICalculator>(key));
            };
        });

    private static Case OnMicrosoft<T>(string contender, bool marked)
        where T : class, ICalculator => new("Request on Microsoft's", contender, marked ? Keys.Length : 0, () =>
        {
            var services = new ServiceCollection();
            Array.ForEach(Keys, key => services.AddKeyedScoped<ICalculator, T>(key));
            var provider = marked ? services.BuildInterceptedProvider(Calculators.Rule(new CountAttribute())) : services.BuildServiceProvider();
            return () =>
            {
                using var scope = provider.CreateScope();
                return CallEach(scope.ServiceProvider, static (from, key) => from.GetRequiredKeyedService<ICalculator>(key));
            };
        });

    // A factory's product is looked at on each resolve, so of unmarked registrations this kind costs most.
    private static Case Unmarked(string contender, Action<ContainerBuilder> setUp) => Case.Of(
        "Unmarked factory",
        contender,
        0,
        () => Calculators.Build(setUp + (builder => builder.Register<ICalculator>(_ => new Calculator()))),
        container => () => container.Resolve<ICalculator>().Add(20, 22));

    private static int CallEach<TScope>(TScope scope, Func<TScope, string, ICalculator> resolve)
    {
        var sum = 0;
        foreach (var key in Keys)
        {
            sum += resolve(scope, key).Add(20, 22);
        }

        return sum;
    }
}
