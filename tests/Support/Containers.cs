namespace Interception.Testing;

internal static class Containers
{
    /// <summary>A container with interception, a <see cref="Journal"/> and a <see cref="LogRecorder"/>.</summary>
    public static IContainer Build(Action<ContainerBuilder> register, Action<InterceptionOptions>? configure = null)
    {
        var builder = new ContainerBuilder();
        builder.RegisterInterception(configure);
        builder.RegisterInstance(new Journal());
        builder.RegisterInstance(new LogRecorder()).AsSelf().As<Microsoft.Extensions.Logging.ILoggerFactory>();
        register(builder);
        return builder.Build();
    }

    /// <summary>The same, with one class registered as itself and its interfaces.</summary>
    public static IContainer With<T>(Action<InterceptionOptions>? configure = null)
        where T : notnull => Build(builder => builder.RegisterType<T>().AsSelf().AsImplementedInterfaces(), configure);

    /// <summary>The problems that keep such a container from building.</summary>
    public static IReadOnlyList<InterceptionProblem> Problems(Action<ContainerBuilder> register, Action<InterceptionOptions>? configure = null) =>
        Assert.Throws<InterceptionException>(() => Build(register, configure)).Problems;

    public static InterceptionProblem ProblemOf<T>(Action<InterceptionOptions>? configure = null)
        where T : notnull => Assert.Single(Problems(builder => builder.RegisterType<T>(), configure));

    /// <summary>The one problem that fails the action, however Autofac has wrapped it.</summary>
    public static InterceptionProblem ProblemIn(Action action) =>
        Assert.Single(Assert.IsType<InterceptionException>(Assert.ThrowsAny<Exception>(action).GetBaseException()).Problems);

    public static InterceptionProblem ResolveProblem<T>(IComponentContext context)
        where T : notnull => ProblemIn(() => context.Resolve<T>());

    public static string[] Notes(this IComponentContext context) => context.Resolve<Journal>().Entries;

    public static LogEntry[] Logs(this IComponentContext context) => context.Resolve<LogRecorder>().Entries;
}
