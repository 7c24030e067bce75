using Microsoft.Extensions.Logging;

namespace Interception.Tests;

/// <summary>The container under test, or one of its scopes. Each project that runs the specification supplies the other part.</summary>
internal sealed partial class TestContainer : IDisposable
{
    /// <summary>The service that a scope supplies itself as.</summary>
    public static partial Type ScopeService { get; }

    /// <summary>A container with interception, and nothing else that the test has not registered.</summary>
    public static partial TestContainer Create(TestServices services, Action<InterceptionOptions>? configure);

    /// <summary>A container with interception, a <see cref="Journal"/> and a <see cref="LogRecorder"/>.</summary>
    public static TestContainer Build(Action<TestServices> register, Action<InterceptionOptions>? configure = null)
    {
        var services = new TestServices();
        services.RegisterInstance(new Journal());
        services.RegisterInstance(new LogRecorder()).AsSelf().As<ILoggerFactory>();
        register(services);
        return Create(services, configure);
    }

    /// <summary>The same, with one class registered as itself and its interfaces.</summary>
    public static TestContainer With<T>(Action<InterceptionOptions>? configure = null) =>
        Build(services => services.RegisterType<T>().AsSelf().AsImplementedInterfaces(), configure);

    /// <summary>The problems that keep such a container from building.</summary>
    public static IReadOnlyList<InterceptionProblem> Problems(Action<TestServices> register, Action<InterceptionOptions>? configure = null) =>
        Assert.Throws<InterceptionException>(() => Build(register, configure)).Problems;

    public static InterceptionProblem ProblemOf<T>(Action<InterceptionOptions>? configure = null) =>
        Assert.Single(Problems(services => services.RegisterType<T>(), configure));

    /// <summary>The one problem that fails the resolve, however the container has wrapped it.</summary>
    public static InterceptionProblem ResolveProblem<T>(TestContainer scope)
    {
        var error = Assert.ThrowsAny<Exception>(() => scope.Resolve<T>()).GetBaseException();
        return Assert.Single(Assert.IsType<InterceptionException>(error).Problems);
    }

    public partial TestContainer BeginLifetimeScope();

    /// <summary>Throws if the service is not registered.</summary>
    public partial object Resolve(Type service);

    public T Resolve<T>() => (T)Resolve(typeof(T));

    public string[] Notes() => Resolve<Journal>().Entries;

    public LogEntry[] Logs() => Resolve<LogRecorder>().Entries;

    public partial void Dispose();
}
