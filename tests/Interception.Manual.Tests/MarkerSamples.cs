using System.Diagnostics;
using Castle.DynamicProxy;
using Microsoft.Extensions.Logging;

namespace Interception.Manual.Tests;

// begin-snippet: markers-timed
[AttributeUsage(AttributeTargets.Class | AttributeTargets.Method)]
public sealed class TimedAttribute : AspectAttribute
{
    public override async ValueTask<T> InterceptAsync<T>(Invocation<T> call)
    {
        var start = Stopwatch.GetTimestamp();
        try
        {
            return await call.ProceedAsync();
        }
        finally
        {
            Console.WriteLine($"{call.Method.Name}: {Stopwatch.GetElapsedTime(start)}");
        }
    }
}
// end-snippet

[InterceptWith<HistoryInterceptor>]
public sealed class History
{
    private readonly List<string> _lines = [];

    public string[] Read() => [.. _lines];

    [NoIntercept]
    public void Append(string line) => _lines.Add(line);
}

public sealed class HistoryInterceptor(Lazy<History> history) : IMethodInterceptor
{
    public ValueTask<T> InterceptAsync<T>(Invocation<T> call)
    {
        history.Value.Append(call.Method.Name);
        return call.ProceedAsync();
    }
}

// begin-snippet: built-in-catch-error
[CatchError]                                                            // log, tell the handlers, return the default
public sealed class Rates(Func<string, decimal> fetch)
{
    public decimal Latest(string currency) => fetch(currency);

    [CatchError(Rethrow = true)]                                        // log, tell the handlers, let it go on
    public decimal Required(string currency) => fetch(currency);

    [CatchError(typeof(IOException), Fallback = nameof(FromCache))]     // only this type; answer with another method
    public decimal Estimate(string currency) => fetch(currency);

    private static decimal FromCache(string currency) => currency == "EUR" ? 1m : 1.1m;
}
// end-snippet

// begin-snippet: built-in-error-handler
// builder.RegisterType<ErrorCounter>().As<IErrorHandler>().SingleInstance();
public sealed class ErrorCounter : IErrorHandler
{
    private int _count;

    public int Count => _count;

    public ValueTask HandleAsync(ErrorContext context)
    {
        Interlocked.Increment(ref _count);
        return ValueTask.CompletedTask;
    }
}
// end-snippet

// begin-snippet: built-in-log
public sealed class Accounts
{
    [Log(Level = LogLevel.Warning, Arguments = true, Result = true)]
    public bool Reset(string user, [Sensitive] string password) => password.Length >= 12;
}
// end-snippet

// begin-snippet: extras-marker
[CastleInterceptor<CallLogger>]           // was [Intercept(typeof(CallLogger))]
public sealed class Greeter
{
    public string Greet(string name) => $"Hello, {name}";
}

public sealed class CallLogger(TextWriter output) : IInterceptor      // unchanged
{
    public void Intercept(IInvocation invocation)
    {
        output.Write($"Calling {invocation.Method.Name}");
        invocation.Proceed();
    }
}
// end-snippet

[CollectionDefinition(nameof(MarkerSamples), DisableParallelization = true)]
[Collection(nameof(MarkerSamples))]
public class MarkerSamples
{
    [Fact]
    public void Timed_prints_the_duration()
    {
        using var container = Containers.With<Slow>();
        using var output = new StringWriter();
        var original = Console.Out;
        Console.SetOut(output);

        container.Resolve<Slow>().Run();

        Console.SetOut(original);
        Assert.StartsWith("Run: 00:", output.ToString());
    }

    [Fact]
    public void An_interceptor_can_use_the_service_that_it_intercepts()
    {
        using var container = Containers.Build(builder => builder.RegisterType<History>().SingleInstance());

        Assert.Equal(["Read"], container.Resolve<History>().Read());
    }

    [Fact]
    public void CatchError_answers_in_three_ways()
    {
        using var container = Containers.Build(builder =>
        {
            builder.RegisterInstance(new Func<string, decimal>(_ => throw new IOException()));
            builder.RegisterType<Rates>();
            builder.RegisterType<ErrorCounter>().As<IErrorHandler>().SingleInstance();
        });
        var rates = container.Resolve<Rates>();

        Assert.Equal((0m, 1.1m), (rates.Latest("USD"), rates.Estimate("USD")));
        Assert.Throws<IOException>(() => rates.Required("USD"));
        Assert.Equal(3, ((ErrorCounter)container.Resolve<IErrorHandler>()).Count);
    }

    [Fact]
    public void Log_masks_the_password()
    {
        using var container = Containers.With<Accounts>();

        container.Resolve<Accounts>().Reset("guest", "short");

        Assert.Equal("Accounts.Reset started with (user: guest, password: ***)", container.Logs()[0].Message);
        Assert.Matches(@"^Accounts.Reset completed after [\d.]+ ms with False$", container.Logs()[1].Message);
    }

    [Fact]
    public void A_Castle_interceptor_runs_on_a_plain_class()
    {
        using var output = new StringWriter();
        using var container = Containers.Build(builder =>
        {
            builder.RegisterInstance<TextWriter>(output);
            builder.RegisterType<Greeter>();
        });

        Assert.Equal(("Hello, you", "Calling Greet"), (container.Resolve<Greeter>().Greet("you"), output.ToString()));
    }

    [Timed]
    private sealed class Slow
    {
        public void Run() => Thread.Yield();
    }
}
