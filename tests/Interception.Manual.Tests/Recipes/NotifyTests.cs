using System.ComponentModel;

namespace Interception.Manual.Tests.Recipes;

// begin-snippet: recipe-notify
public abstract class Observable : INotifyPropertyChanged
{
    public event PropertyChangedEventHandler? PropertyChanged;

    internal void Raise(string name) => PropertyChanged?.Invoke(this, new(name));
}

[CoversAccessors, AttributeUsage(AttributeTargets.Class)]
public sealed class NotifyAttribute : AspectAttribute
{
    public override async ValueTask<T> InterceptAsync<T>(Invocation<T> call)
    {
        var result = await call.ProceedAsync();
        ((Observable)call.Target).Raise(call.Property!.Name);
        return result;
    }

    protected override void Configure(MarkerContext context)
    {
        if (!context.TargetType.IsAssignableTo(typeof(Observable)))
        {
            context.Refuse("the class cannot raise the event", "Derive it from Observable.");
        }
        else if (context.Method.Name != context.Property?.SetMethod?.Name)
        {
            context.Skip("it is no setter");
        }

        base.Configure(context);
    }
}

[Notify]
public sealed class Customer : Observable
{
    public string? Name { get; set; }
}
// end-snippet

public class NotifyTests
{
    [Notify]
    public sealed class Mute
    {
        public int Count { get; set; }
    }

    [Fact]
    public void Setter_raises_the_event_once_the_value_is_there()
    {
        var customer = Proxy.Create<Customer>();
        List<string> seen = [];
        customer.PropertyChanged += (_, change) => seen.Add($"{change.PropertyName} {customer.Name}");

        customer.Name = "Ann";

        Assert.Equal(["Name Ann"], seen);
    }

    [Fact]
    public void Class_that_cannot_raise_it_is_a_problem() =>
        Assert.Contains("Derive it from Observable.", Assert.Throws<InterceptionException>(() => Proxy.Create<Mute>()).Message);
}
