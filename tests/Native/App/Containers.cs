using System.Diagnostics.CodeAnalysis;
using Autofac;
using Interception.Autofac;
using Interception.DependencyInjection;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;

namespace Native;

internal sealed class Containers(bool onAutofac)
{
    private const DynamicallyAccessedMemberTypes Activated =
        DynamicallyAccessedMemberTypes.PublicConstructors | DynamicallyAccessedMemberTypes.PublicProperties;

    public static List<string> Notes { get; } = [];

    /// <summary>What the markers have noted during a call, and then its result or its error.</summary>
    public static string Noted(Func<object> call) => NotedAsync(() => Task.FromResult(call())).Result;

    public static async Task<string> NotedAsync(Func<Task<object>> call)
    {
        Notes.Clear();
        try
        {
            Notes.Add($"{await call()}");
        }
        catch (Exception error)
        {
            Notes.Add($"{error.GetBaseException().GetType().Name}: {error.GetBaseException().Message}");
        }

        return string.Join(' ', Notes);
    }

    /// <summary>An object from a new container, which constructs it or has a factory do so.</summary>
    public T Make<[DynamicallyAccessedMembers(Activated)] T>(Action<InterceptionOptions> rules = null, Func<T> factory = null)
        where T : class
    {
        if (onAutofac)
        {
            var builder = new ContainerBuilder().RegisterInterception(rules);
            builder.RegisterInstance<ILoggerFactory>(new NotingLogger());
            _ = factory is null ? builder.RegisterType<T>() : (object)builder.Register(_ => factory());
            return builder.Build().Resolve<T>();
        }

        var services = new ServiceCollection().AddSingleton<ILoggerFactory>(new NotingLogger());
        _ = factory is null ? services.AddTransient<T>() : services.AddTransient(_ => factory());
        return services.BuildInterceptedProvider(rules).GetRequiredService<T>();
    }

    private sealed class NotingLogger : ILoggerFactory, ILogger
    {
        public ILogger CreateLogger(string categoryName) => this;

        public void AddProvider(ILoggerProvider provider) => throw new NotSupportedException();

        public IDisposable BeginScope<TState>(TState state) => null;

        public bool IsEnabled(LogLevel logLevel) => logLevel >= LogLevel.Information;

        public void Log<TState>(LogLevel logLevel, EventId eventId, TState state, Exception exception, Func<TState, Exception, string> formatter)
        {
            if (IsEnabled(logLevel))
            {
                Notes.Add(formatter(state, exception));
            }
        }

        public void Dispose()
        {
        }
    }
}
