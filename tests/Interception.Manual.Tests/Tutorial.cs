using Interception;

namespace Tutorial;

// begin-snippet: tutorial-class
[CatchError]
public sealed class Prices
{
    public decimal Of(string item) => item == "tea" ? 3 : throw new KeyNotFoundException(item);
}
// end-snippet

// begin-snippet: tutorial-marker
public sealed class Diary : List<string>;

[AttributeUsage(AttributeTargets.Class | AttributeTargets.Method)]
public sealed class RecordAttribute : InterceptWithAttribute<RecordInterceptor>;

public sealed class RecordInterceptor(Diary diary) : IMethodInterceptor
{
    public async ValueTask<T> InterceptAsync<T>(Invocation<T> call)
    {
        var result = await call.ProceedAsync();
        diary.Add($"{call.Method.Name}({call.Arguments.Format()}) = {call.FormatResult(result)}");
        return result;
    }
}
// end-snippet

// begin-snippet: tutorial-marked
[Record]
public sealed class Checkout(Prices prices)
{
    public decimal Pay(string item, [Sensitive] string card) => prices.Of(item);

    [NoIntercept]
    public bool Ping() => true;
}
// end-snippet

[CollectionDefinition(nameof(TutorialTests), DisableParallelization = true), Collection(nameof(TutorialTests))]
public class TutorialTests
{
    [Fact]
    public void Steps_print_what_the_page_says()
    {
        var (console, output) = (Console.Out, new StringWriter { NewLine = "\n" });
        Console.SetOut(output);
        try
        {
            MarkAClass();
            UseYourOwn();
        }
        finally
        {
            Console.SetOut(console);
        }

        Assert.StartsWith("0\nPay(item: tea, card: ***) = 3\n", output.ToString());
        Assert.Contains("[Record] on the class is left out because of [NoIntercept] on the method", output.ToString());
    }

    // begin-snippet: tutorial-test
    [Fact]
    public void Payment_is_recorded_without_the_card()
    {
        var diary = new Diary();

        Proxy.Create<Checkout>(new Prices(), diary).Pay("tea", "4111");

        Assert.Equal(["Pay(item: tea, card: ***) = 3"], diary);
    }
    // end-snippet

    private static void MarkAClass()
    {
        // begin-snippet: tutorial-container
        var builder = new ContainerBuilder();
        builder.RegisterInterception();
        builder.RegisterType<Prices>();
        using var container = builder.Build();

        Console.WriteLine(container.Resolve<Prices>().Of("gold"));   // logs the error, and prints 0
        // end-snippet
    }

    private static void UseYourOwn()
    {
        var builder = new ContainerBuilder();
        builder.RegisterInterception();
        builder.RegisterType<Prices>();

        // begin-snippet: tutorial-register
        builder.RegisterType<Checkout>();
        builder.RegisterType<Diary>().SingleInstance();
        // end-snippet
        using var container = builder.Build();

        // begin-snippet: tutorial-call
        container.Resolve<Checkout>().Pay("tea", "4111");
        Console.WriteLine(container.Resolve<Diary>()[0]);            // Pay(item: tea, card: ***) = 3
        // end-snippet

        // begin-snippet: tutorial-plan
        Console.WriteLine(container.Resolve<InterceptionPlan>());
        // end-snippet
    }
}
