using Interception.Resilience;

namespace Interception.Aspects.Tests.Resilience;

public abstract class RetrySelfCallTests(ContainerKind kind) : WithRemote(kind)
{
    [Fact]
    public async Task On_a_class_only_the_outermost_call_is_repeated()
    {
        await using var app = Start<Client>();
        Remote.FailAlways();

        Assert.Throws<IOException>(() => app.Get<Client>().Outer());
        Assert.Equal(4, Remote.Calls);
        await Assert.ThrowsAsync<IOException>(app.Get<Client>().OuterAsync);
        Assert.Equal(8, Remote.Calls);
        Assert.Equal(8, app.Notes.Length);
    }

    [Fact]
    public async Task Marker_from_a_rule_does_not_multiply_either()
    {
        await using var app = Start<Unmarked>(
            configure: options => options.ForMethods(method => method.Class.Type == typeof(Unmarked)).Append(new RetryAttribute { DelayMilliseconds = 0 }));
        Remote.FailAlways();

        Assert.Throws<IOException>(() => app.Get<Unmarked>().Outer());
        Assert.Equal(4, Remote.Calls);
    }

    [Fact]
    public async Task Self_call_from_a_method_that_is_not_retried_keeps_its_retries()
    {
        await using var app = Start<Client>();
        Remote.FailFirst(3);

        Assert.Equal(4, app.Get<Client>().NotRetried());
    }

    [Fact]
    public async Task Self_call_keeps_its_retries_for_an_error_that_the_outer_call_would_not_repeat()
    {
        await using var app = Start<Client>();
        Remote.FailFirst(3);

        Assert.Equal(4, app.Get<Client>().OnlyTimeouts());
    }

    [Fact]
    public async Task Self_call_that_outlives_the_outer_call_keeps_its_retries()
    {
        await using var app = Start<Client>();
        var go = new TaskCompletionSource();
        Remote.FailFirst(3);

        var background = app.Get<Client>().Begin(go.Task)[0];
        go.SetResult();

        Assert.Equal(4, await background);
    }

    [Fact]
    public async Task Marker_on_a_method_holds_in_a_self_call()
    {
        await using var app = Start<Client>();
        Remote.FailFirst(5);

        Assert.Equal(6, app.Get<Client>().ViaMarked());
        Assert.Single(app.Notes);
    }

    [Fact]
    public async Task Class_does_not_repeat_the_error_on_which_a_marked_method_has_given_up()
    {
        await using var app = Start<Client>();
        Remote.FailAlways();

        Assert.Throws<InvalidOperationException>(() => app.Get<Client>().ViaMarked());
        Assert.Equal(6, Remote.Calls);
    }

    [Fact]
    public async Task Two_marked_methods_both_repeat()
    {
        await using var app = Start<Client>();
        Remote.FailAlways();

        Assert.Throws<IOException>(() => app.Get<Client>().MarkedToo());
        Assert.Equal(12, Remote.Calls);
    }

    [Fact]
    public async Task Recursion_does_not_multiply()
    {
        await using var app = Start<Client>();
        Remote.FailAlways();

        Assert.Throws<IOException>(() => app.Get<Client>().Marked(depth: 3));
        Assert.Equal(6, Remote.Calls);
    }

    [Fact]
    public async Task Call_on_another_object_of_the_class_keeps_its_retries()
    {
        await using var app = Start<Client>();
        Remote.FailFirst(3);

        Assert.Equal(4, app.Get<Client>().Via(app.Get<Client>()));
        Assert.Single(app.Notes);
    }

    [Retry(DelayMilliseconds = 0)]
    public class Client(Remote remote)
    {
        [Noted]
        public int Outer() => Middle();

        public int Middle() => Inner();

        public int Inner() => remote.Call();

        [Noted]
        public async Task<int> OuterAsync()
        {
            await Task.Yield();
            return await InnerAsync(Task.CompletedTask);
        }

        public async Task<int> InnerAsync(Task go)
        {
            await go;
            return Inner();
        }

        public Task<int>[] Begin(Task go) => [InnerAsync(go)];

        [NoIntercept]
        [Noted]
        public int NotRetried() => Inner();

        [Retry(DelayMilliseconds = 0, On = [typeof(TimeoutException)])]
        public int OnlyTimeouts() => Inner();

        [Noted]
        public int Via(Client other) => other.Inner();

        [Noted]
        public int ViaMarked()
        {
            try
            {
                return Marked(depth: 0);
            }
            catch (IOException error)
            {
                throw new InvalidOperationException("It failed.", error);
            }
        }

        [Retry(Retries = 5, DelayMilliseconds = 0)]
        public int Marked(int depth) => depth == 0 ? Inner() : Marked(depth - 1);

        [Retry(Retries = 1, DelayMilliseconds = 0)]
        public int MarkedToo() => Marked(depth: 0);
    }

    [Interceptable]
    public class Unmarked(Remote remote)
    {
        public int Outer() => Inner();

        public int Inner() => remote.Call();
    }

    public sealed class OnAutofac() : RetrySelfCallTests(ContainerKind.Autofac);

    public sealed class OnMicrosoft() : RetrySelfCallTests(ContainerKind.Microsoft);
}
