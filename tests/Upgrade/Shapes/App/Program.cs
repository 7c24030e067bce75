// A program for release 0.2.0, and so to be left as it is. It calls each woven method of its library, and of its own subclasses, on both
// containers. .ci/check-packages compares what it prints on that release and on the working tree.
using System.Globalization;
using Autofac;
using Autofac.Extensions.DependencyInjection;
using Interception;
using Interception.Autofac;
using Interception.DependencyInjection;
using Library;
using Microsoft.Extensions.DependencyInjection;

CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
var services = new ServiceCollection()
    .AddSingleton<Clock>().AddTransient<Shapes>().AddTransient<MoreShapes>().AddTransient(typeof(Shelf<>)).AddTransient<Note>()
    .AddTransient<Vault>().AddTransient<Strongroom>().AddKeyedTransient<Vault>("one").AddKeyedTransient<Vault>("two").AddKeyedTransient<Strongroom>("three");
var builder = new ContainerBuilder().RegisterInterception();
builder.Populate(services);
IServiceProvider[] providers = [services.BuildInterceptedProvider(), new AutofacServiceProvider(builder.Build())];

foreach (var provider in providers)
{
    await CallAsync(provider.GetRequiredService<Shapes>());
    await CallAsync(provider.GetRequiredService<MoreShapes>());
    Console.WriteLine(provider.GetRequiredService<Shelf<int>>().Pair(1, "one"));
    Console.WriteLine((provider.GetRequiredService<Note>() with { Text = "copy" }).Read());
    Console.WriteLine(ActivatorUtilities.CreateFactory<Job>([typeof(string), typeof(int[])])(provider, ["nightly", new int[2]]).Run());
    await OpenAsync(provider.GetRequiredService<Vault>());
    await OpenAsync(provider.GetRequiredService<Strongroom>());
    await OpenAsync(provider.GetRequiredKeyedService<Vault>("one"));
    await OpenAsync(provider.GetRequiredKeyedService<Vault>("two"));
    await OpenAsync(provider.GetRequiredKeyedService<Strongroom>("three"));
    await OpenAsync(ActivatorUtilities.CreateInstance<Vault>(provider, "named"));
    await OpenAsync(ActivatorUtilities.CreateInstance<Strongroom>(provider));
}

await OpenAsync(Proxy.Create<Strongroom>(new Clock()));
await OpenAsync(Activator.CreateInstance<Vault>());
await OpenAsync(services.BuildServiceProvider().GetRequiredService<Strongroom>());

static async Task CallAsync(Shapes shapes)
{
    shapes.Nothing();
    shapes.Property = "set";
    await shapes.PlainTask();
    await shapes.PlainValueTask();
    var (counter, enumerator, asyncEnumerator) = (1, shapes.Enumerator(), shapes.AsyncEnumerator());
    IShapes contract = shapes;
    object?[] results =
    [
        shapes.Property, shapes.Value(1, 2, 3.5m, DayOfWeek.Friday, (5, "five")), shapes.Reference(null, 1, [2]), await shapes.TaskOf(false),
        await shapes.ValueTaskOf(7), shapes.Iterator(3).Single(), await shapes.Stream().SingleAsync(),
        enumerator.MoveNext(), enumerator.MoveNext(), await asyncEnumerator.MoveNextAsync(), await asyncEnumerator.MoveNextAsync(),
        shapes.Variables(ref counter, out var text, 1.5m), counter, text, FillSpan(shapes), shapes.Generic(1), shapes.Generic("one"),
        Attempt(() => shapes.Throws()), shapes.SelfCall(), shapes.Overridden(), contract.Explicit(4), contract.Bridged(new(2030, 1, 2)), contract.Default("hi"),
    ];
    Console.WriteLine(string.Join(' ', results));
}

static int FillSpan(Shapes shapes)
{
    Span<int> numbers = new int[1];
    return shapes.Span("abc", ref numbers) + numbers[0];
}

static async Task OpenAsync(Vault vault)
{
    var refused = await Task.Run(() => vault.OpenAsync(-2)).ContinueWith(call => call.Exception?.InnerException?.GetType().Name, TaskScheduler.Default);
    Console.WriteLine($"{vault.Made()}: {Attempt(() => vault.Open(1))} {Attempt(() => vault.Open(-1))} {refused}");
}

static object Attempt(Func<object> call)
{
    try
    {
        return call();
    }
    catch (Exception error)
    {
        return error.GetType().Name;
    }
}

public sealed class MoreShapes : Shapes
{
    public override string Overridden() => $"heir of {base.Overridden()}";
}

public sealed class Strongroom(Clock clock) : Vault(clock, "strongroom")
{
    public override async Task<int> OpenAsync(int code) => 2 * await base.OpenAsync(code);
}
