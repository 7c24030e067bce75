namespace Interception.Tests;

public class FallbackTests
{
    [Fact]
    public async Task A_fallback_answers_with_the_arguments_or_the_error()
    {
        using var container = TestContainer.With<Prices>();
        var prices = container.Resolve<Prices>();

        Assert.Equal(("cached 7", "offline", 3), (prices.Read(7, new IOException()), await prices.ReadAsync(), prices.Echo(3)));
        Assert.Equal([1, 8, 9], await prices.StreamAsync().ToListAsync());
        Assert.Equal(4, container.Logs().Length);
    }

    [Fact]
    public void Only_the_listed_types_and_their_subclasses_are_caught()
    {
        using var container = TestContainer.With<Prices>();

        Assert.Throws<FormatException>(() => container.Resolve<Prices>().Read(1, new FormatException()));
        Assert.Empty(container.Logs());
        Assert.Equal("cached 1", container.Resolve<Prices>().Read(1, new FileNotFoundException()));
    }

    [Fact]
    public void A_fallbacks_own_error_reaches_the_caller_and_the_first_is_still_logged()
    {
        using var container = TestContainer.With<Prices>();

        Assert.Throws<NotSupportedException>(() => container.Resolve<Prices>().Hopeless());
        Assert.IsType<IOException>(Assert.Single(container.Logs()).Exception);
    }

    [Theory]
    [InlineData("Missing()", "the class has no method named 'Nowhere' to fall back on")]
    [InlineData("WrongResult()", "the fallback string Text() does not fit")]
    [InlineData("WrongParameters(int)", "the fallback int Length(string) does not fit")]
    [InlineData("Both()", "cannot both rethrow and answer with a fallback")]
    [InlineData("NotAnException()", "is not an exception")]
    public void A_setting_that_cannot_work_is_a_problem_at_build(string member, string cause)
    {
        var problem = TestContainer.Problems(builder => builder.RegisterType<Faulty>()).Single(problem => problem.Member.EndsWith(member, StringComparison.Ordinal));

        Assert.Equal("INT008", problem.Id);
        Assert.Contains(cause, problem.Cause);
    }

    public class Prices
    {
        [CatchError(typeof(IOException), Fallback = nameof(FromCache))]
        public virtual string Read(int id, Exception error) => throw error;

        [CatchError(Fallback = nameof(Explain))]
        public virtual Task<string> ReadAsync() => throw new IOException("offline");

        [CatchError(Fallback = nameof(Same))]
        public virtual T Echo<T>(T value) => throw new IOException();

        [CatchError(Fallback = nameof(Rest))]
        public virtual IAsyncEnumerable<int> StreamAsync() => AsyncEnumerable.Range(1, 2).Select(item => item == 2 ? throw new IOException() : item);

        [CatchError(Fallback = nameof(Broken))]
        public virtual int Hopeless() => throw new IOException();

        private static string Explain(Exception error) => error.Message;
        private static T Same<T>(T value) => value;
        private static IAsyncEnumerable<int> Rest() => AsyncEnumerable.Range(8, 2);
        private static int Broken() => throw new NotSupportedException();
        private string FromCache(int id, Exception error) => $"cached {id}";
    }

    public class Faulty
    {
        [CatchError(Fallback = "Nowhere")]
        public virtual int Missing() => 0;

        [CatchError(Fallback = nameof(Text))]
        public virtual int WrongResult() => 0;

        [CatchError(Fallback = nameof(Length))]
        public virtual int WrongParameters(int id) => id;

        [CatchError(Rethrow = true, Fallback = nameof(Text))]
        public virtual string Both() => "";

        [CatchError(typeof(string))]
        public virtual int NotAnException() => 0;

        private static string Text() => "";
        private static int Length(string text) => text.Length;
    }
}
