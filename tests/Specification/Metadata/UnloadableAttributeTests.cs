using Words;

namespace Interception.Tests;

/// <summary>The assembly of <c>[Spoken]</c> is not deployed. The subjects are internal, since the test runner reads public methods' attributes.</summary>
public class UnloadableAttributeTests
{
    // Autofac itself fails on a class that has such an attribute.
    [Spoken, UseGuard<GuardTests.Deny>]
    internal interface IGuarded
    {
        string Open();
    }

    [Fact]
    public void It_does_not_hide_a_guard_on_the_method_or_on_an_interface()
    {
        using var container = TestContainer.Build(services => services.RegisterTypes(typeof(OnMethod), typeof(OnInterface)));

        Assert.Throws<GuardRefusedException>(container.Resolve<OnMethod>().Open);
        Assert.Throws<GuardRefusedException>(container.Resolve<OnInterface>().Open);
    }

    [Fact]
    public async Task The_attributes_beside_it_keep_their_settings_and_the_method_its_shape()
    {
        using var container = TestContainer.With<WithSettings>();

        Assert.Equal([1, 2], container.Resolve<WithSettings>().Count());
        await container.Resolve<WithSettings>().RunAsync();

        Assert.Equal(["count", "run"], container.Notes());
        var settings = container.Resolve<Reflector>().For(typeof(WithSettings), typeof(WithSettings).GetMethod("RunAsync")).Get<SettingsAttribute>();
        Assert.Equal((DayOfWeek.Friday, typeof(List<OnInterface>), (object)ConsoleColor.Red, 7), (settings.Day, settings.Type, settings.Boxed, settings.Number));
        Assert.Equal(["a", null], settings.Names);
    }

    [Fact]
    public void It_does_not_uncover_a_sensitive_argument()
    {
        using var container = TestContainer.With<Login>();

        container.Resolve<Login>().SignIn("hunter2", new("1234"));

        Assert.Equal(["password: ***, card: ***"], container.Notes());
    }

    [Fact]
    public void It_is_a_warning_since_it_may_be_a_guard_itself()
    {
        using var container = TestContainer.With<Alone>();

        Assert.Equal("gold", container.Resolve<Alone>().Open());
        var warning = Assert.Single(container.Logs()).Message;
        Assert.StartsWith("INT037  Interception.Tests.UnloadableAttributeTests.Alone.Open()", warning);
        Assert.Contains("'Words", warning);
    }

    [AttributeUsage(AttributeTargets.Method)]
    internal sealed class SettingsAttribute(DayOfWeek day, Type type, object boxed, params string[] names) : Attribute
    {
        public DayOfWeek Day => day;

        public Type Type => type;

        public object Boxed => boxed;

        public string[] Names => names;

        public int Number { get; set; }
    }

    internal class OnMethod
    {
        [Spoken, UseGuard<GuardTests.Deny>]
        public virtual string Open() => "gold";
    }

    internal class OnInterface : IGuarded
    {
        public virtual string Open() => "gold";
    }

    internal class WithSettings
    {
        [Spoken, Noted("count")]
        public virtual IEnumerable<int> Count()
        {
            yield return 1;
            yield return 2;
        }

        [Noted("run"), Spoken, Settings(DayOfWeek.Friday, typeof(List<OnInterface>), ConsoleColor.Red, "a", null, Number = 7)]
        public virtual async Task RunAsync() => await Task.Yield();
    }

    internal sealed record Card([property: Spoken, Sensitive] string Pin);

    internal class Login
    {
        [InterceptWith<NotesArguments>]
        public virtual void SignIn([Spoken, Sensitive] string password, Card card)
        {
        }
    }

    internal class Alone
    {
        [Spoken]
        public virtual string Open() => "gold";
    }

    private sealed class NotesArguments(Journal journal) : IMethodInterceptor
    {
        public ValueTask<T> InterceptAsync<T>(Invocation<T> call)
        {
            journal.Add(call.Arguments.Format());
            return call.ProceedAsync();
        }
    }
}
