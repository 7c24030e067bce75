using System.Diagnostics;

namespace Interception.Benchmarks;

/// <summary>How many more calls two threads make on one object than one thread does. A lock would keep it at or below 1.</summary>
internal static class ThreadScaling
{
    public static void Report(int calls, int rounds)
    {
        Console.WriteLine("\n| One object | Calls of two threads against one |\n|---|--:|");
        foreach (var (name, calculator) in new[] { ("Interception, [CatchError]", Calculators.Proxy(new CatchErrorAttribute())), ("Castle, no interceptor", CastlePeers.ClassProxy()) })
        {
            Time(calculator, threads: 2, calls);
            var gains = Enumerable.Range(0, rounds).Select(_ => 2 * Time(calculator, threads: 1, calls) / Time(calculator, threads: 2, calls)).Order().ToList();
            Console.WriteLine($"| {name} | {gains[rounds / 2]:N2} |");
        }
    }

    private static TimeSpan Time(ICalculator calculator, int threads, int calls)
    {
        var workers = Enumerable.Range(0, threads).Select(_ => new Thread(() =>
        {
            for (var i = 0; i < calls; i++)
            {
                calculator.Add(20, 22);
            }
        })).ToList();
        var start = Stopwatch.GetTimestamp();
        workers.ForEach(worker => worker.Start());
        workers.ForEach(worker => worker.Join());
        return Stopwatch.GetElapsedTime(start);
    }
}
