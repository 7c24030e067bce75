// What one empty event tracker adds to a save:
//   dotnet run -c Release --project benchmarks/Interception.Benchmarks.Trackers [pairs of runs]
// Runs with and without the tracker take turns, and the ratio is the median over those pairs, so a slow spell hits both.
// The cost is linear if the time for each entity stays level as their number grows.
using Interception.Benchmarks.Trackers;

var pairs = 15;
if (args.Length > 0 && !(args.Length == 1 && int.TryParse(args[0], out pairs) && pairs > 0))
{
    Console.Error.WriteLine("The only argument is the number of pairs of runs, such as 15.");
    return 2;
}

using Subject none = new(hasTracker: false), tracked = new(hasTracker: true);
await MeasureAsync(10_000, 4);

string[] operations = ["insert", "update", "delete"];
Console.WriteLine($"Medians of {pairs} pairs.");
Console.WriteLine("entities  save     none ms  tracker ms  tracker us/entity  ratio  (quartiles)");
foreach (var count in (int[])[2_500, 10_000, 20_000])
{
    var runs = await MeasureAsync(count, pairs);
    foreach (var (i, operation) in operations.Index())
    {
        var without = Quartiles(runs.Select(run => run.None[i])).Median;
        var with = Quartiles(runs.Select(run => run.Tracked[i])).Median;
        var ratio = Quartiles(runs.Select(run => run.Tracked[i] / run.None[i]));
        Console.WriteLine($"{count,8}  {operation}  {without,8:0.0}  {with,10:0.0}  {with * 1000 / count,17:0.0}  {ratio.Median,5:0.00}  ({ratio.Low:0.00} to {ratio.High:0.00})");
    }
}

return 0;

async Task<List<(double[] None, double[] Tracked)>> MeasureAsync(int count, int times)
{
    var runs = new List<(double[], double[])>();
    for (var i = 0; i < times; i++)
    {
        var trackedFirst = i % 2 == 0 ? await tracked.RunAsync(count) : null;
        runs.Add((await none.RunAsync(count), trackedFirst ?? await tracked.RunAsync(count)));
    }

    return runs;
}

static (double Low, double Median, double High) Quartiles(IEnumerable<double> values)
{
    var sorted = values.Order().ToList();
    return (sorted[sorted.Count / 4], sorted[sorted.Count / 2], sorted[sorted.Count * 3 / 4]);
}
