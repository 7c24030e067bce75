using static Interception.Benchmarks.Calculators;

namespace Interception.Benchmarks;

/// <summary>Calls on an object that is resolved already.</summary>
internal static class CallCases
{
    public static IEnumerable<Case> All =>
    [
        Case.Of("Add", "bare", 1, () => CastlePeers.ClassProxy(CastlePeers.Bare), Add),
        .. InBothModes("Add", aspects: 1, Add),
        Case.Of("Add", "woven, with Intercept", 1, () => Woven(new CountBothWaysAttribute()), Add),
        Case.Of("Add", "proxy, with Intercept", 1, () => Calculators.Proxy(new CountBothWaysAttribute()), Add),
        Case.Of("Add", "woven, InterceptWith", 1, () => Woven(new InterceptWithAttribute<CountInterceptor>()), Add),
        Case.Of("Add", "woven, CatchError", 0, () => Woven(new CatchErrorAttribute()), Add),
        Case.Of("Add", "forwarding proxy", 1, () => Forwarding(new CountAttribute()), Add),
        Usual("Add", aspects: 1, Add),
        Case.Of("Add", "AspectInjector", 1, () => new InjectedCalculator(), injected => () => injected.Add(20, 22)),
        Decorated("Add", Add),
        Case.Of<ICalculator>("Add, no container", "plain", 0, () => new Calculator(), Add),
        Case.Of<ICalculator>("Add, no container", "woven", 0, () => new WovenCalculator(), Add),
        Usual("Add, three markers", aspects: 3, Add),
        .. InBothModes("Add, three markers", aspects: 3, Add),
        Decorated("Completed task", AddAsync),
        .. InBothModes("Completed task", aspects: 1, AddAsync),
        Usual("Completed task", aspects: 1, AddAsync),
        Usual("Task, three markers", aspects: 3, AddAsync),
        .. InBothModes("Task, three markers", aspects: 3, AddAsync),
        .. WithDecorator("Task that yields", Yield),
        .. WithDecorator("Stream of 1,000", calculator => () => Case.Wait(calculator.CountAsync(1000).CountAsync())),
        .. WithDecorator("Generic method", calculator => () => calculator.Echo(42)),
    ];

    private static Func<int> Add(ICalculator calculator) => () => calculator.Add(20, 22);

    private static Func<int> AddAsync(ICalculator calculator) => () => calculator.AddAsync(20, 22).Result;

    private static Func<int> Yield(ICalculator calculator) => () =>
    {
        var task = calculator.YieldAsync(20, 22);
        Pause.Resume();
        return task.Result;
    };

    private static IEnumerable<Case> WithDecorator(string work, Func<ICalculator, Func<int>> call) => [Decorated(work, call), .. InBothModes(work, 1, call)];

    private static Case Decorated(string work, Func<ICalculator, Func<int>> call) => Case.Of(work, "decorator", 1, () => new Decorator(new Calculator()), call);

    private static Case Usual(string work, int aspects, Func<ICalculator, Func<int>> call) =>
        Case.Of(work, "AsyncInterceptor", aspects, () => CastlePeers.ClassProxy([.. Enumerable.Range(0, aspects).Select(_ => CastlePeers.Usual)]), call);

    private static IEnumerable<Case> InBothModes(string work, int aspects, Func<ICalculator, Func<int>> call)
    {
        MarkerAttribute[] markers = [.. Enumerable.Range(0, aspects).Select(_ => new CountAttribute())];
        return [Case.Of(work, "woven", aspects, () => Woven(markers), call), Case.Of(work, "proxy", aspects, () => Calculators.Proxy(markers), call)];
    }
}
