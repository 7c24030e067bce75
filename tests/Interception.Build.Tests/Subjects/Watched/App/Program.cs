using Autofac;
using Interception.Autofac;
using Watched;

var builder = new ContainerBuilder();
builder.RegisterInterception(options => options.ForMethods(method => Policy.Covers(method.Name)).Append(new SeenAttribute()));
builder.RegisterTypes(typeof(Bank), typeof(Vault), typeof(Till), typeof(Ledger));
using var container = builder.Build();

// It ends by itself, should the test that started it be killed.
for (var (last, end) = ("", DateTime.UtcNow.AddMinutes(20)); DateTime.UtcNow < end; await Task.Delay(100))
{
    if (await new Report(container).ReadAsync() is var report && report != last)
    {
        Console.WriteLine($"report {Environment.ProcessId} {last = report}");
    }
}
