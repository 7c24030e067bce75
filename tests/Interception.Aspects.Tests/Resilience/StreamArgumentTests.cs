using System.IO.Compression;
using System.Text;
using Interception.Resilience;
using Polly;

namespace Interception.Aspects.Tests.Resilience;

public abstract class StreamArgumentTests(ContainerKind kind) : WithRemote(kind)
{
    private static IEnumerable<string> Warnings(TestApp app) =>
        app.Logs.Where(entry => entry is { Category: "Interception.Resilience", Exception: null }).Select(entry => entry.Message);

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Each_attempt_reads_from_the_callers_position(bool inPipeline)
    {
        await using var app = Start();
        using var body = new MemoryStream("head body"u8.ToArray()) { Position = 5 };
        Remote.FailFirst(2);

        Assert.Equal("body", inPipeline ? app.Get<Files>().SendInPipeline(body) : await app.Get<Files>().SendAsync(body));
        Assert.Empty(Warnings(app));
    }

    [Fact]
    public async Task What_a_failed_attempt_has_appended_is_cut_off()
    {
        await using var app = Start();
        using var output = new MemoryStream();
        output.Write("head "u8);
        Remote.FailFirst(1);

        app.Get<Files>().Receive(output, new(["a long first try", "body"]));

        Assert.Equal("head body", Encoding.UTF8.GetString(output.ToArray()));
    }

    [Fact]
    public async Task Stream_that_cannot_seek_is_told_once_before_any_call_has_failed()
    {
        await using var app = Start();

        await app.Get<Files>().SendAsync(ForwardOnly());
        await app.Get<Files>().SendAsync(ForwardOnly());

        Assert.StartsWith("Files.SendAsync cannot rewind its stream 'body'", Assert.Single(Warnings(app)));
    }

    [Fact]
    public async Task Pipeline_tells_of_such_a_stream_only_when_it_repeats()
    {
        await using var app = Start();
        app.Get<Files>().SendInPipeline(ForwardOnly());
        Assert.Empty(Warnings(app));
        Remote.FailFirst(3);

        app.Get<Files>().SendInPipeline(ForwardOnly());

        Assert.StartsWith("Files.SendInPipeline cannot rewind its stream 'body'", Assert.Single(Warnings(app)));
    }

    [Fact]
    public async Task Stream_that_an_attempt_has_closed_is_told()
    {
        await using var app = Start();
        Remote.FailFirst(1);

        app.Get<Files>().Close(new MemoryStream());

        Assert.StartsWith("Files.Close cannot rewind its stream 'body'", Assert.Single(Warnings(app)));
    }

    private static GZipStream ForwardOnly() => new(new MemoryStream(), CompressionMode.Decompress);

    private TestApp Start() =>
        Start<Files>(services => services.AddResiliencePipeline("remote", pipeline => pipeline.AddRetry(new() { Delay = TimeSpan.Zero })));

    public class Files(Remote remote)
    {
        [Retry(DelayMilliseconds = 0)]
        public async Task<string> SendAsync(Stream body)
        {
            var text = await new StreamReader(body).ReadToEndAsync();
            await remote.CallAsync();
            return text;
        }

        [Resilience("remote")]
        public string SendInPipeline(object body)
        {
            var text = new StreamReader((Stream)body).ReadToEnd();
            remote.Call();
            return text;
        }

        [Retry(DelayMilliseconds = 0)]
        public void Receive(MemoryStream output, Queue<string> downloads)
        {
            output.Write(Encoding.UTF8.GetBytes(downloads.Dequeue()));
            remote.Call();
        }

        [Retry(DelayMilliseconds = 0)]
        public void Close(Stream body)
        {
            body.Dispose();
            remote.Call();
        }
    }

    public sealed class OnAutofac() : StreamArgumentTests(ContainerKind.Autofac);

    public sealed class OnMicrosoft() : StreamArgumentTests(ContainerKind.Microsoft);
}
