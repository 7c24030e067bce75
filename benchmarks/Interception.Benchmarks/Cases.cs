using System.Reflection;
using Autofac;
using Interception.Autofac;

namespace Interception.Benchmarks;

/// <summary>One thing to time.</summary>
/// <param name="Work">What is done. Contenders with the same work are compared.</param>
/// <param name="Contender">Who does it.</param>
/// <param name="Counts">How often one run has to count, which shows that the interceptors really ran.</param>
/// <param name="Prepare">Gives the operation.</param>
internal sealed record Case(string Work, string Contender, int Counts, Func<Func<int>> Prepare)
{
    public override string ToString() => $"{Work}: {Contender}";
}

internal static class Cases
{
    public const string Ours = "Interception";

    public static IEnumerable<Case> All => [.. Calls, .. Resolves];

    private static IEnumerable<Case> Calls =>
    [
        Call("Add", Ours, 1, () => Marked(new CountAttribute()), Add),
        Call("Add", "with Intercept overridden", 1, () => Marked(new CountBothWaysAttribute()), Add),
        Call("Add", "container-built interceptor", 1, () => Marked(new InterceptWithAttribute<CountInterceptor>()), Add),
        Call("Add", "forwarding proxy", 1, () => Resolve(builder => builder.RegisterInstance<ICalculator>(new Calculator()), new CountAttribute()), Add),
        Call("Add", "[CatchError] on the class", 0, () => Marked(new CatchErrorAttribute()), Add),
        Call("Add", "woven", 1, () => Woven(new CountAttribute()), Add),
        Call("Add", "woven, with Intercept overridden", 1, () => Woven(new CountBothWaysAttribute()), Add),
        Call<ICalculator>("Add", "woven, made with new", 0, () => new WovenCalculator(), Add),
        Call("Add", "usual", 1, () => CastlePeers.ClassProxy(CastlePeers.Usual), Add),
        Call("Add", "bare", 1, () => CastlePeers.ClassProxy(CastlePeers.Bare), Add),
        Call("Add", "DispatchProxy", 1, DispatchProxy.Create<ICalculator, Dispatcher>, Add),
        Call("Add", "AspectInjector", 1, () => new InjectedCalculator(), injected => () => injected.Add(20, 22)),
        Call("Add", "decorator", 1, () => new Decorator(new Calculator()), decorator => () => decorator.Add(20, 22)),
        Call<ICalculator>("Add", "direct", 0, () => new Calculator(), Add),
        .. WithUsual("Task", 1, AddAsync),
        Call("Task", "woven", 1, () => Woven(new CountAttribute()), AddAsync),
        Call("Task", "tuned", 1, () => CastlePeers.ClassProxy(CastlePeers.Tuned), AddAsync),
        .. WithUsual("Add, three aspects", 3, Add),
        Call("Add, three aspects", "with Intercept overridden", 3, () => Marked([.. Enumerable.Range(0, 3).Select(_ => new CountBothWaysAttribute())]), Add),
        .. WithUsual("Task, three aspects", 3, AddAsync),
        .. WithUsual("ValueTask", 1, calculator => () => Wait(calculator.AddValueAsync(20, 22))),
        .. WithUsual("Task that yields", 1, calculator => () => calculator.YieldAsync(20, 22).Result),
        .. WithUsual("Generic method", 1, calculator => () => calculator.Echo(42)),
        .. WithUsual("Stream of 1,000", 1, calculator => () => Wait(calculator.CountAsync(1000).CountAsync())),
    ];

    private static IEnumerable<Case> Resolves =>
    [
        Resolving("Resolve marked", Ours, builder => Intercept(builder, new CountAttribute()).RegisterType<Calculator>().As<ICalculator>()),
        Resolving("Resolve marked", "woven", builder => Intercept(builder, new CountAttribute()).RegisterType<WovenCalculator>().As<ICalculator>()),
        Resolving("Resolve marked", "class proxy", builder => builder.RegisterClassProxy(typeof(Calculator), CastlePeers.Bare).As<ICalculator>()),
        Resolving("Resolve marked", "interface proxy", builder => builder.RegisterInterfaceProxy(CastlePeers.Bare)),
        Resolving("Resolve unmarked", Ours, builder => builder.RegisterInterception().RegisterType<Calculator>().As<ICalculator>()),
        Resolving("Resolve unmarked", "plain", builder => builder.RegisterType<Calculator>().As<ICalculator>()),
        Resolving("Resolve unmarked lambda", Ours, builder => builder.RegisterInterception().Register<ICalculator>(_ => new Calculator())),
        Resolving("Resolve unmarked lambda", "plain", builder => builder.Register<ICalculator>(_ => new Calculator())),
        Request(Ours, 3, builder => Intercept(builder, new CountAttribute()), (builder, key) => builder.RegisterType<Calculator>().Keyed<ICalculator>(key)),
        Request("usual", 3, _ => { }, (builder, key) => builder.RegisterClassProxy(typeof(Calculator), CastlePeers.Usual).Keyed<ICalculator>(key)),
        Request("plain", 0, _ => { }, (builder, key) => builder.RegisterType<Calculator>().Keyed<ICalculator>(key)),
    ];

    /// <summary>Whether the figure is one side of a target, and not only reported.</summary>
    public static bool HasTarget(Case item) => item.Work switch
    {
        "Add" => item.Contender is Ours or "with Intercept overridden" or "[CatchError] on the class" or "usual" or "bare",
        "Resolve marked" => item.Contender is Ours or "class proxy",
        var work => work is "Task" or "Add, three aspects" or "Task, three aspects" or "Resolve unmarked" or "Resolve unmarked lambda",
    };

    public static ICalculator Marked(params MarkerAttribute[] markers) => Resolve(builder => builder.RegisterType<Calculator>().As<ICalculator>(), markers);

    private static ICalculator Woven(MarkerAttribute marker) => Resolve(builder => builder.RegisterType<WovenCalculator>().As<ICalculator>(), marker);

    private static Func<int> Add(ICalculator calculator) => () => calculator.Add(20, 22);

    private static Func<int> AddAsync(ICalculator calculator) => () => calculator.AddAsync(20, 22).Result;

    private static int Wait(ValueTask<int> pending) => pending.IsCompleted ? pending.Result : pending.AsTask().Result;

    private static Case Call<T>(string work, string contender, int counts, Func<T> make, Func<T, Func<int>> call) => new(work, contender, counts, () => call(make()));

    private static IEnumerable<Case> WithUsual(string work, int aspects, Func<ICalculator, Func<int>> call) =>
    [
        Call(work, Ours, aspects, () => Marked([.. Enumerable.Range(0, aspects).Select(_ => new CountAttribute())]), call),
        Call(work, "usual", aspects, () => CastlePeers.ClassProxy([.. Enumerable.Range(0, aspects).Select(_ => CastlePeers.Usual)]), call),
    ];

    private static Case Resolving(string work, string contender, Action<ContainerBuilder> register) =>
        Call(work, contender, 0, () => Build(register), container => () => container.Resolve<ICalculator>() is null ? 0 : 1);

    private static Case Request(string contender, int counts, Action<ContainerBuilder> setUp, Action<ContainerBuilder, string> register)
    {
        string[] keys = ["a", "b", "c"];
        return Call("Request", contender, counts, () => Build(setUp + (builder => Array.ForEach(keys, key => register(builder, key)))), container => () =>
        {
            using var scope = container.BeginLifetimeScope();
            var sum = 0;
            foreach (var key in keys)
            {
                sum += scope.ResolveKeyed<ICalculator>(key).Add(20, 22);
            }

            return sum;
        });
    }

    private static ICalculator Resolve(Action<ContainerBuilder> register, params MarkerAttribute[] markers) =>
        Build(builder => register(Intercept(builder, markers))).Resolve<ICalculator>();

    private static ContainerBuilder Intercept(ContainerBuilder builder, params MarkerAttribute[] markers) =>
        builder.RegisterInterception(options => options.ForClassesAssignableTo<ICalculator>().Append(markers));

    private static IContainer Build(Action<ContainerBuilder> register)
    {
        var builder = new ContainerBuilder();
        register(builder);
        return builder.Build();
    }
}
