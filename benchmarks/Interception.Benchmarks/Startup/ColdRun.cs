using System.Diagnostics;
using System.Reflection;
using Autofac;
using Interception.Autofac;

namespace Interception.Benchmarks;

public enum ColdContender
{
    Plain,
    Interception,
    Precompiled,
    SharedGenerator,
}

/// <summary>One start-up, in a fresh process. Prints the milliseconds up to <c>Build()</c>, those up to the end, and the peak megabytes.</summary>
internal static class ColdRun
{
    public static void Run(ColdContender contender, string assembly, bool queries)
    {
        var types = Array.FindAll(Assembly.LoadFrom(assembly).GetTypes(), typeof(IRunnable).IsAssignableFrom);
        var start = Stopwatch.GetTimestamp();
        var builder = new ContainerBuilder();
        if (contender is ColdContender.Interception or ColdContender.Precompiled)
        {
            builder.RegisterInterception(options => options.PrecompileProxies = contender == ColdContender.Precompiled);
        }

        foreach (var type in types)
        {
            (contender == ColdContender.SharedGenerator ? builder.RegisterClassProxy(type, CastlePeers.Bare) : builder.RegisterType(type)).As(type);
        }

        using var container = builder.Build();
        var built = Stopwatch.GetElapsedTime(start);
        var done = queries
            ? container.Resolve<IDiscoveryService>().ProviderMethodsWith<CountAttribute>().Count == 8 * types.Length
            : types.Sum(type => ((IRunnable)container.Resolve(type)).Run(1)) == types.Length && CountAttribute.Calls == (contender == ColdContender.Plain ? 0 : 2 * types.Length);
        var ended = Stopwatch.GetElapsedTime(start);
        Console.WriteLine(done
            ? FormattableString.Invariant($"{built.TotalMilliseconds} {ended.TotalMilliseconds} {Process.GetCurrentProcess().PeakWorkingSet64 / 1e6}")
            : throw new InvalidOperationException($"{contender} does not do the work."));
    }
}
