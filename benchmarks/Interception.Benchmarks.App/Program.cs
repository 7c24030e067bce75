// Starts once, resolves and calls each class, and prints the milliseconds until the container was built, those in all, and the peak megabytes.
using System.Diagnostics;
using App;

if (args is not [var setup and ("Autofac" or "Microsoft" or "WebOnAutofac" or "WebOnMicrosoft")])
{
    Console.Error.WriteLine("The only argument is one of: Autofac, Microsoft, WebOnAutofac, WebOnMicrosoft.");
    return 2;
}

var types = Services.All();
var start = Stopwatch.GetTimestamp();
var resolve = setup switch
{
    "Autofac" => Containers.OfAutofac(types),
    "Microsoft" => Containers.OfMicrosoft(types),
    _ => WebHost.Start(types, onAutofac: setup == "WebOnAutofac"),
};
var built = Stopwatch.GetElapsedTime(start);
var runs = 0;
foreach (var type in types)
{
    runs += ((IRunnable)resolve(type)).Run(1);
}

var ended = Stopwatch.GetElapsedTime(start);
if (runs != types.Length || CountAttribute.Calls != CountAttribute.CallsOfRun * runs)
{
    Console.Error.WriteLine($"{runs} classes ran, and the marker counted {CountAttribute.Calls} calls.");
    return 1;
}

Console.WriteLine($"{(int)built.TotalMilliseconds} {(int)ended.TotalMilliseconds} {Process.GetCurrentProcess().PeakWorkingSet64 / 1_000_000}");
return 0;
