using System.Diagnostics;
using System.Globalization;

namespace Interception.Benchmarks;

/// <summary>Starts each variant of the sample application several times, in turns, and reports the least of each figure.</summary>
internal static class ColdRuns
{
    private const string Plain = "Plain";

    private static readonly string[] Variants = [Plain, "Woven", "Proxy"];

    public static Run[] All =>
    [
        .. Compare(1, "Autofac"), .. Compare(1, "Microsoft"),
        .. Compare(100, "WebOnAutofac"), .. Compare(100, "WebOnMicrosoft"),
        .. Compare(1000, "Autofac"), .. Compare(1000, "Microsoft"),
        new(1000, "Autofac", SampleApplication.Precompiled), new(10_000, "Autofac", "Woven"),
    ];

    /// <param name="runs">What to start.</param>
    /// <param name="rounds">How often.</param>
    /// <param name="keepIn">A folder in which to leave the programs, for a profiler.</param>
    public static void Report(Run[] runs, int rounds, string? keepIn = null)
    {
        var folder = keepIn is null ? Directory.CreateTempSubdirectory() : Directory.CreateDirectory(keepIn);
        try
        {
            var programs = runs.Select(run => (run.Variant, run.Classes)).Distinct()
                .ToDictionary(app => app, app => SampleApplication.Build(folder.FullName, app.Variant, app.Classes));
            var results = Enumerable.Range(0, rounds).SelectMany(_ => runs).ToLookup(run => run, run => Start(programs[(run.Variant, run.Classes)], run));
            Console.WriteLine("\n| Set-up | Classes | Mode | Built | Each called | Whole process | Peak memory | Called, and process, against plain |");
            Console.WriteLine("|---|--:|---|--:|--:|--:|--:|--:|");
            Array.ForEach(runs, run => Print(run, results));
        }
        finally
        {
            if (keepIn is null)
            {
                folder.Delete(recursive: true);
            }
        }
    }

    private static IEnumerable<Run> Compare(int classes, string setup) => Variants.Select(variant => new Run(classes, setup, variant));

    private static void Print(Run run, ILookup<Run, Figures> results)
    {
        var own = Least(results[run]);
        var plain = run.Variant != Plain && results.Contains(run with { Variant = Plain }) ? Least(results[run with { Variant = Plain }]) : null;
        var ratios = plain is null ? "" : $"{own.Called / plain.Called:N2}, {own.Process / plain.Process:N2}";
        Console.WriteLine(
            $"| {run.Setup} | {run.Classes:N0} | {run.Variant} | {own.Built:N0} ms | {own.Called:N0} ms | {own.Process:N0} ms | {own.Memory} MB | {ratios} |");
    }

    private static Figures Least(IEnumerable<Figures> all) =>
        new(all.Min(one => one.Built), all.Min(one => one.Called), all.Min(one => one.Process), all.Min(one => one.Memory));

    private static Figures Start(string program, Run run)
    {
        var start = Stopwatch.GetTimestamp();
        var output = Command.Run("dotnet", program, run.Setup);
        var process = Stopwatch.GetElapsedTime(start).TotalMilliseconds;
        var printed = Array.ConvertAll(output.Split(' '), figure => double.Parse(figure, CultureInfo.InvariantCulture));
        return new(printed[0], printed[1], process, printed[2]);
    }

    internal sealed record Run(int Classes, string Setup, string Variant);

    private sealed record Figures(double Built, double Called, double Process, double Memory);
}
