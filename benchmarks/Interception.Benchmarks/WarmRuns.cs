using System.Diagnostics;
using System.Runtime;
using System.Runtime.CompilerServices;
using BenchmarkDotNet.Attributes;
using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Diagnosers;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Loggers;
using BenchmarkDotNet.Reports;
using BenchmarkDotNet.Running;
using Perfolizer.Horology;

namespace Interception.Benchmarks;

/// <summary>
/// Times the cases with BenchmarkDotNet, each in a process of its own. A shared machine has slow spells that
/// last for seconds, and the JIT's choices differ between processes. So the list is run several times, and each case's
/// fastest iteration counts.
/// </summary>
public class WarmRuns
{
    private Func<int> _operation = null!;

    public static IEnumerable<string> Names => Case.All.Select(item => item.ToString());

    [Params(1, 2, 3, Priority = -1)]
    public int Round { get; set; }

    [ParamsSource(nameof(Names))]
    public string Name { get; set; } = "";

    /// <summary>Runs the case until the JIT has left it alone for a while. A long call path takes seconds to reach its last tier.</summary>
    /// <remarks>An optimized loop would inline a short case, which would then stay in its first tier.</remarks>
    [GlobalSetup, MethodImpl(MethodImplOptions.NoOptimization)]
    public void Prepare()
    {
        _operation = Checked(Named(Name));
        long compiled;
        do
        {
            compiled = JitInfo.GetCompiledMethodCount();
            for (var start = Stopwatch.GetTimestamp(); Stopwatch.GetElapsedTime(start).TotalMilliseconds < 350;)
            {
                _operation();
            }
        }
        while (compiled != JitInfo.GetCompiledMethodCount());
    }

    [Benchmark]
    public int Run() => _operation();

    internal static void Report(string filter)
    {
        var config = ManualConfig.CreateEmpty()
            .AddJob(Job.Default.WithIterationTime(TimeInterval.FromMilliseconds(15)).WithWarmupCount(16).WithIterationCount(12).WithEvaluateOverhead(false))
            .AddDiagnoser(MemoryDiagnoser.Default)
            .AddLogger(NullLogger.Instance)
            .AddFilter(new BenchmarkDotNet.Filters.SimpleFilter(item => NameOf(item).Contains(filter, StringComparison.Ordinal)))
            .WithBuildTimeout(TimeSpan.FromMinutes(5));
        var summary = BenchmarkRunner.Run<WarmRuns>(config);
        if (summary.Reports.IsEmpty || summary.Reports.Any(report => !report.Success))
        {
            throw new InvalidOperationException($"A benchmark did not run. Build in Release, and see {summary.LogFilePath}.");
        }

        var reports = summary.Reports.GroupBy(report => NameOf(report.BenchmarkCase)).ToDictionary(rounds => rounds.Key, rounds => rounds.MinBy(Fastest)!);
        Console.WriteLine($"{summary.HostEnvironmentInfo.Cpu.Value.ProcessorName}, {Environment.ProcessorCount} cores, {summary.HostEnvironmentInfo.RuntimeVersion}");
        Console.WriteLine("\n| Work | Contender | Time | Bytes | Against the first |\n|---|---|--:|--:|--:|");
        foreach (var item in Case.All.Where(item => reports.ContainsKey(item.ToString())))
        {
            var report = reports[item.ToString()];
            var time = Fastest(report);
            var ratio = reports.GetValueOrDefault($"{Case.All.First(peer => peer.Work == item.Work)}") is { } first ? time / Fastest(first) : double.NaN;
            var bytes = report.GcStats.GetBytesAllocatedPerOperation(report.BenchmarkCase);
            Console.WriteLine($"| {item.Work} | {item.Contender} | {time:N0} ns | {bytes:N0} | {ratio:N2} |");
        }
    }

    /// <summary>The case's operation, once it has been seen to do the work.</summary>
    internal static Func<int> Checked(Case item)
    {
        var operation = item.Prepare();
        var before = CountAttribute.Calls;
        return operation() > 0 && CountAttribute.Calls - before == item.Counts ? operation : throw new InvalidOperationException($"{item} does not do the work.");
    }

    private static Case Named(string name) => Case.All.Single(item => item.ToString() == name);

    private static double Fastest(BenchmarkReport report) => report.ResultStatistics!.Min;

    private static string NameOf(BenchmarkCase item) => (string)item.Parameters[nameof(Name)];
}
