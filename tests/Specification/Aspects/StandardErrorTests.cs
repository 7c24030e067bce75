using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;

namespace Interception.Tests;

[Collection(nameof(Alone))]
public class StandardErrorTests
{
    [Fact]
    public void With_no_logger_the_error_goes_to_standard_error() => Assert.Contains("IOException: lost?", Run(_ => { }));

    [Fact]
    public void A_logger_that_drops_errors_does_not_hide_it() =>
        Assert.Contains("IOException: lost?", Run(builder => builder.RegisterInstance<ILoggerFactory>(NullLoggerFactory.Instance)));

    [Fact]
    public void A_logger_that_cannot_be_built_does_not_hide_it()
    {
        var text = Run(builder => builder.Register<ILoggerFactory>(_ => throw new NotSupportedException("no sink")));

        Assert.Contains("IOException: lost?", text);
        Assert.Contains("no sink", text);
    }

    private static string Run(Action<TestServices> register)
    {
        var builder = new TestServices();
        builder.RegisterType<Failing>();
        register(builder);
        var original = Console.Error;
        using var captured = new StringWriter();
        Console.SetError(captured);
        try
        {
            using var container = TestContainer.Create(builder, configure: null);
            container.Resolve<Failing>().Run();
        }
        finally
        {
            Console.SetError(original);
        }

        return captured.ToString();
    }

    [CatchError]
    public class Failing
    {
        public virtual void Run() => throw new IOException("lost?");
    }
}
