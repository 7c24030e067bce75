using Microsoft.Extensions.Logging;

namespace Interception.Aspects.Tests.Authoring;

public class CreateTests
{
    public sealed record Caller(string Name);

    public sealed class AdminGuard(Caller caller) : IGuard
    {
        public ValueTask<bool> CanActivateAsync(GuardContext context) => new(caller.Name == "admin");
    }

    public sealed class UpperPipe : IPipe<string>
    {
        public ValueTask<string> TransformAsync(string value, PipeContext context) => new(value.ToUpperInvariant());
    }

    public sealed class Handler(Journal journal) : IErrorHandler
    {
        public ValueTask HandleAsync(ErrorContext context)
        {
            journal.Add(context.Exception.Message);
            return default;
        }
    }

    [Noted]
    public sealed class Greeter(string greeting, string sign, int times = 2)
    {
        public string Greet([Pipe<UpperPipe>] string name) => $"{greeting} {name}{Sign()}";

        public string Sign() => string.Concat(Enumerable.Repeat(sign, times));
    }

    [UseGuard<AdminGuard>]
    public sealed class Vault
    {
        public string Open() => "gold";
    }

    [CatchError]
    public sealed class Failing
    {
        public int Run() => throw new IOException("full");
    }

    [Interceptable]
    public sealed class Plain(Caller caller)
    {
        public string Who() => caller?.Name;
    }

    public sealed class Broken
    {
        [Noted]
        public async void Run() => await Task.Yield();
    }

    public sealed class NotesEverything : IRuleSet
    {
        public void Configure(InterceptionOptions options) => options.ForClassesAssignableTo<Plain>().Append(new NotedAttribute());
    }

    [Fact]
    public void Markers_run_on_calls_and_self_calls_of_an_object_made_from_the_arguments()
    {
        var journal = new Journal();

        var greeter = Proxy.Create<Greeter>("hello", journal, "!");

        Assert.Equal("hello ANN!!", greeter.Greet("ann"));
        Assert.Equal(["Greet", "Sign"], journal.Entries);
    }

    [Fact]
    public void Guard_is_given_or_is_built_from_the_arguments()
    {
        Assert.Equal("gold", Proxy.Create<Vault>(new Caller("admin")).Open());
        Assert.Equal("gold", Proxy.Create<Vault>(new Caller("ann"), new AdminGuard(new("admin"))).Open());
        Assert.Throws<GuardRefusedException>(Proxy.Create<Vault>(new Caller("ann")).Open);
    }

    [Fact]
    public void Guard_that_cannot_be_built_is_a_problem_that_names_what_it_lacks()
    {
        var problem = Assert.Single(Assert.Throws<InterceptionException>(() => Proxy.Create<Vault>()).Problems);

        Assert.Equal("INT006", problem.Id);
        Assert.Contains("Caller caller, which is not among the arguments", $"{problem}");
    }

    [Fact]
    public void Marker_that_cannot_hold_is_a_problem_here_too() =>
        Assert.Equal("INT003", Assert.Single(Assert.Throws<InterceptionException>(() => Proxy.Create<Broken>()).Problems).Id);

    [Fact]
    public void Missing_argument_is_named() =>
        Assert.Contains("needs string sign, which is not among the arguments", Assert.Throws<ArgumentException>(() => Proxy.Create<Greeter>("hi")).Message);

    [Fact]
    public void Error_reaches_the_given_handlers_and_logger()
    {
        var (journal, logs) = (new Journal(), new LogRecorder());

        Assert.Equal(0, Proxy.Create<Failing>(new Handler(journal), new Handler(journal), logs).Run());
        Assert.Equal(["full", "full"], journal.Entries);
        Assert.Equal(LogLevel.Error, Assert.Single(logs.Entries).Level);
    }

    [Fact]
    public void Rule_set_adds_its_markers_and_a_provider_supplies_the_rest()
    {
        using var services = new ServiceCollection().AddSingleton(new Caller("ann")).AddSingleton<Journal>().BuildServiceProvider();

        Assert.Equal("ann", Proxy.Create<Plain>(new NotesEverything(), services).Who());
        Assert.Equal(["Who"], services.GetRequiredService<Journal>().Entries);
    }

    [Fact]
    public void Null_stands_for_a_dependency_that_the_test_does_not_need() => Assert.Null(Proxy.Create<Plain>(null).Who());
}
