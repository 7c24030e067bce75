namespace Interception.Tests;

/// <summary>A class's marker reads every argument, and one of its methods takes a span.</summary>
public class UnreadableArgumentTests
{
    [Fact]
    public void Under_Warn_the_method_runs_once_without_a_marker_that_reads_it_and_that_is_one_warning()
    {
        using var container = TestContainer.With<Parser>(options => options.OnProblem = ProblemAction.Warn);
        var parser = container.Resolve<Parser>();

        Assert.Equal((3, 2), (parser.Length("abc"), parser.Length("ab")));

        Assert.Equal(2, parser.Runs);
        Assert.Equal(["Length", "Length"], container.Notes());
        Assert.Equal(2, container.Logs().Length);
        Assert.All(container.Logs(), entry => Assert.StartsWith("INT002  Interception.Tests.UnreadableArgumentTests.Parser.Length(", entry.Message));
    }

    [Fact]
    public void Under_Warn_the_methods_own_error_reaches_the_caller_and_other_methods_keep_the_marker()
    {
        using var container = TestContainer.With<Parser>(options => options.OnProblem = ProblemAction.Warn);
        var parser = container.Resolve<Parser>();

        Assert.Throws<FormatException>(() => parser.Length(""));
        parser.Twice(4);

        Assert.Equal(1, parser.Runs);
        Assert.Equal(["Length", "before 4", "Twice", "after 4"], container.Notes());
    }

    [Fact]
    public void A_mandatory_marker_is_never_passed_over()
    {
        using var container = TestContainer.With<Guarded>(options => options.OnProblem = ProblemAction.Warn);

        Assert.Throws<InvalidOperationException>(() => container.Resolve<Guarded>().Length("abc"));
    }

    [ReadsBefore(Order = 1), InterceptWith<ReadsAfter>(Order = 2), Noted(Order = 3)]
    public class Parser
    {
        public virtual int Runs { get; private set; }

        public virtual int Length(ReadOnlySpan<char> text)
        {
            Runs++;
            return text.IsEmpty ? throw new FormatException() : text.Length;
        }

        public virtual int Twice(int number) => 2 * number;
    }

    [Noted, UseGuard<ReadsAll>]
    public class Guarded
    {
        public virtual int Length(ReadOnlySpan<char> text) => text.Length;
    }

    private sealed class ReadsBeforeAttribute : AspectAttribute
    {
        public override ValueTask<T> InterceptAsync<T>(Invocation<T> call)
        {
            Journal.Of(call).Add($"before {string.Join(' ', call.Arguments)}");
            return call.ProceedAsync();
        }
    }

    private sealed class ReadsAfter(Journal journal) : IMethodInterceptor
    {
        public async ValueTask<T> InterceptAsync<T>(Invocation<T> call)
        {
            try
            {
                return await call.ProceedAsync();
            }
            finally
            {
                journal.Add($"after {string.Join(' ', call.Arguments)}");
            }
        }
    }

    private sealed class ReadsAll : IGuard
    {
        public ValueTask<bool> CanActivateAsync(GuardContext context) => new(context.Arguments.All(argument => argument is not null));
    }
}
