namespace Interception.Tests;

public class NamedArgumentTests
{
    public sealed record Card([Sensitive] string Number);

    [Interceptable]
    public class Till
    {
        public virtual string Pay(string user, int? amount) => $"{user} {amount}";

        public virtual int Sign(string user, [Sensitive] string password, Card card, out int tries, CancellationToken token) => tries = 1;

        public virtual int Count(string user, ReadOnlySpan<char> text) => text.Length;

        public virtual CancellationToken Last(CancellationToken first, CancellationToken last) => last;

        public virtual async Task<CancellationToken> LaterAsync(CancellationToken token)
        {
            await Task.Yield();
            return token;
        }

        [return: Sensitive]
        public virtual string Secret() => "gold";

        public virtual void Close()
        {
        }
    }

    [Fact]
    public void Argument_is_read_and_replaced_by_name()
    {
        var till = With(arguments => arguments.Set("user", arguments.Get<string>("user") + arguments.Get<int>("amount")));

        Assert.Equal("ann3 3", till.Pay("ann", 3));
    }

    [Fact]
    public void Unknown_name_is_an_error_that_lists_the_parameters()
    {
        var till = With(arguments => arguments.Get<string>("name"));

        Assert.Contains("no parameter 'name'. It has 'user', 'amount'", Assert.Throws<ArgumentException>(() => till.Pay("ann", 3)).Message);
    }

    [Fact]
    public void TryGet_finds_only_a_value_of_that_name_and_type()
    {
        List<string> seen = [];
        var till = With(arguments => seen.Add(
            $"{arguments.TryGet<string>("user", out var user)} {user} {arguments.TryGet<int>("amount", out _)} "
            + $"{arguments.TryGet<int>("user", out _)} {arguments.TryGet<object>("text", out _)}"));

        till.Pay("ann", 3);
        till.Pay(null, null);
        till.Count("bob", "abc");

        Assert.Equal(["True ann True False False", "False  False False False", "True bob False False False"], seen);
    }

    [Fact]
    public void Text_of_the_arguments_masks_what_is_sensitive()
    {
        List<string> seen = [];
        var till = With(arguments => seen.AddRange([arguments.Format(), arguments.Format(1)]));

        till.Sign("a\nn", "secret", new("4111"), out _, default);
        till.Count("bob", "abc");

        Assert.Equal([@"user: a\nn, password: ***, card: ***", "***", "user: bob, text: ReadOnlySpan<char>", "ReadOnlySpan<char>"], seen);
    }

    [Fact]
    public void Text_of_the_result_does_too()
    {
        using var container = Scripted.Container<Till, Till>(ProxyKind.Subclass, new ResultTextAttribute());
        var till = container.Resolve<Till>();

        till.Pay("ann", 3);
        till.Secret();
        till.Close();

        Assert.Equal(["ann 3", "***", ""], container.Notes());
    }

    [Fact]
    public async Task Method_gets_the_token_that_a_step_puts_in_place_of_its_last()
    {
        using CancellationTokenSource callers = new(), own = new();
        var marker = new OwnTokenAttribute(own.Token);
        var till = Scripted.Resolve<Till>(marker);

        Assert.Equal(own.Token, till.Last(default, callers.Token));
        Assert.Equal(own.Token, await till.LaterAsync(callers.Token));
        Assert.Equal([callers.Token, callers.Token], marker.Afterwards);
    }

    [Fact]
    public void Method_with_no_token_has_none_to_read_or_replace()
    {
        var marker = new OwnTokenAttribute(default);
        var till = Scripted.Resolve<Till>(marker);

        Assert.Contains("Till.Close() takes no CancellationToken", Assert.Throws<InvalidOperationException>(till.Close).Message);
        Assert.Equal([CancellationToken.None], marker.Afterwards);
    }

    private static Till With(Action<Arguments> look) => Scripted.Resolve<Till>(new AroundAttribute(call =>
    {
        look(call.Arguments);
        return call.ProceedAsync();
    }));

    private sealed class ResultTextAttribute : AspectAttribute
    {
        public override async ValueTask<T> InterceptAsync<T>(Invocation<T> call)
        {
            var result = await call.ProceedAsync();
            Journal.Of(call).Add(call.FormatResult(result));
            return result;
        }
    }

    private sealed class OwnTokenAttribute(CancellationToken token) : AspectAttribute
    {
        public List<CancellationToken> Afterwards { get; } = [];

        public override async ValueTask<T> InterceptAsync<T>(Invocation<T> call)
        {
            try
            {
                return await call.WithCancellationToken(token).ProceedAsync();
            }
            finally
            {
                Afterwards.Add(call.CancellationToken);
            }
        }
    }
}
