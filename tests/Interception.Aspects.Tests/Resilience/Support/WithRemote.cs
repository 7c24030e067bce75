namespace Interception.Aspects.Tests.Resilience;

/// <summary>Tests of a marked class that calls a <see cref="Resilience.Remote"/>, on a <see cref="Resilience.Clock"/>.</summary>
public abstract class WithRemote(ContainerKind kind) : OnContainer(kind)
{
    protected Remote Remote { get; } = new();

    protected Clock Clock { get; } = new();

    /// <summary>Makes a call that blocks, on a thread of its own.</summary>
    protected static Task<T> OnOwnThread<T>(Func<T> call) =>
        Task.Factory.StartNew(call, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default).WaitAsync(Clock.Patience);

    protected TestApp Start<TService>(Action<IServiceCollection>? register = null, Action<InterceptionOptions>? configure = null)
        where TService : class => Build(services => Add<TService>(services, register), configure);

    protected InterceptionProblem[] ProblemsOf<TService>(Action<IServiceCollection>? register = null, Action<InterceptionOptions>? configure = null)
        where TService : class => [.. Problems(services => Add<TService>(services, register), configure)];

    protected static void AssertRefused(InterceptionProblem[] problems, string method, string cause, string fix)
    {
        var problem = Assert.Single(problems, problem => problem.Member.Contains($".{method}(", StringComparison.Ordinal));
        Assert.Equal("INT008", problem.Id);
        Assert.Contains(cause, problem.Cause);
        Assert.Contains(fix, problem.Fix);
    }

    private void Add<TService>(IServiceCollection services, Action<IServiceCollection>? register)
        where TService : class
    {
        services.AddSingleton(Remote).AddSingleton<TimeProvider>(Clock).AddTransient<TService>();
        register?.Invoke(services);
    }
}
