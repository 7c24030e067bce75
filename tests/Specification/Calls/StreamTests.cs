using System.Runtime.CompilerServices;

namespace Interception.Tests;

public class StreamTests
{
    private readonly List<string> _events = [];

    public static TheoryData<bool> BothKinds => [true, false];

    [Theory]
    [MemberData(nameof(BothKinds))]
    public async Task The_chain_starts_at_the_first_move_and_items_are_not_buffered(bool isAsync)
    {
        var stream = Stream(isAsync, Watch());
        Assert.Empty(_events);

        await foreach (var item in stream)
        {
            _events.Add($"got {item}");
        }

        Assert.Equal(["start", "made 1", "got 1", "made 2", "got 2", "made 3", "got 3", "disposed", "end"], _events);
    }

    [Theory]
    [MemberData(nameof(BothKinds))]
    public async Task An_error_in_the_middle_is_seen_by_the_interceptor_and_then_the_caller(bool isAsync)
    {
        await Assert.ThrowsAsync<IOException>(async () => await Stream(isAsync, Watch(), failAt: 3).ToListAsync());

        Assert.Equal(["start", "made 1", "made 2", "disposed", "IOException"], _events);
    }

    [Theory]
    [MemberData(nameof(BothKinds))]
    public async Task Leaving_early_disposes_the_source_and_ends_the_call(bool isAsync)
    {
        Assert.Equal(1, await Stream(isAsync, Watch()).FirstAsync());

        Assert.Equal(["start", "made 1", "disposed", "end"], _events);
    }

    [Theory]
    [MemberData(nameof(BothKinds))]
    public async Task Each_enumeration_is_a_call_of_its_own(bool isAsync)
    {
        var stream = Stream(isAsync, Watch());

        Assert.Equal((6, 6), (await stream.SumAsync(), await stream.SumAsync()));
        Assert.Equal((2, 2, 2), (Count("start"), Count("disposed"), Count("end")));
    }

    [Theory]
    [MemberData(nameof(BothKinds))]
    public async Task A_retry_reads_the_stream_again(bool isAsync)
    {
        var twice = new AroundAttribute(async call =>
        {
            await call.ProceedAsync();
            await Task.Delay(1);
            return await call.ProceedAsync();
        });

        Assert.Equal([1, 2, 3, 1, 2, 3], await Stream(isAsync, twice).ToListAsync());
    }

    [Theory]
    [MemberData(nameof(BothKinds))]
    public async Task A_skipped_stream_is_empty(bool isAsync)
    {
        Assert.Empty(await Stream(isAsync, new AroundAttribute(_ => Task.FromResult<object?>(null))).ToListAsync());
        Assert.Empty(_events);
    }

    [Theory]
    [MemberData(nameof(BothKinds))]
    public async Task An_interceptors_AsyncLocal_reaches_every_item_but_not_the_caller(bool isAsync)
    {
        var local = new AsyncLocal<string>();
        var service = Scripted.Resolve<Subject>(new AroundAttribute(call =>
        {
            local.Value = "inside";
            return call.ProceedAsync();
        }));

        var pairs = await (isAsync ? service.ReadAsync(local) : service.Read(local).ToAsyncEnumerable()).Select(item => (item, local.Value)).ToListAsync();

        Assert.Equal([("inside", null), ("inside", null)], pairs);
    }

    [Fact]
    public async Task WithCancellation_reaches_the_source_and_the_interceptor_sees_it()
    {
        using var cancellation = new CancellationTokenSource();

        await Assert.ThrowsAsync<OperationCanceledException>(async () =>
        {
            await foreach (var _ in Stream(isAsync: true, Watch()).WithCancellation(cancellation.Token))
            {
                await cancellation.CancelAsync();
            }
        });

        Assert.Equal(["start", "made 1", "disposed", "OperationCanceledException"], _events);
    }

    [Fact]
    public async Task An_interceptor_that_stops_waiting_ends_a_stalled_stream()
    {
        var giveUp = new TaskCompletionSource();
        var timeOut = new AroundAttribute(async call =>
        {
            await Task.WhenAny(call.ProceedAsync(), giveUp.Task);
            throw new TimeoutException();
        });

        var reading = Scripted.Resolve<Subject>(timeOut).StallAsync().ToListAsync().AsTask();
        giveUp.SetResult();

        await Assert.ThrowsAsync<TimeoutException>(() => reading);
    }

    private int Count(string name) => _events.Count(entry => entry == name);

    private IAsyncEnumerable<int> Stream(bool isAsync, AroundAttribute marker, int failAt = 0)
    {
        var service = Scripted.Resolve<Subject>(marker, new NotedAttribute());
        return isAsync ? service.CountAsync(_events, failAt) : service.Count(_events, failAt).ToAsyncEnumerable();
    }

    private AroundAttribute Watch() => new(async call =>
    {
        _events.Add("start");
        try
        {
            await call.ProceedAsync();
        }
        catch (Exception error)
        {
            _events.Add(error.GetType().Name);
            throw;
        }

        _events.Add("end");
        return null;
    });

    public class Subject
    {
        public virtual IEnumerable<int> Count(List<string> events, int failAt)
        {
            try
            {
                for (var i = 1; i <= 3; i++)
                {
                    events.Add(i == failAt ? throw new IOException() : $"made {i}");
                    yield return i;
                }
            }
            finally
            {
                events.Add("disposed");
            }
        }

        public virtual async IAsyncEnumerable<int> CountAsync(List<string> events, int failAt, [EnumeratorCancellation] CancellationToken token = default)
        {
            foreach (var item in new Subject().Count(events, failAt))
            {
                await Task.Yield();
                yield return item;
                token.ThrowIfCancellationRequested();
            }
        }

        public virtual IEnumerable<string?> Read(AsyncLocal<string> local)
        {
            yield return local.Value;
            yield return local.Value;
        }

        public virtual async IAsyncEnumerable<string?> ReadAsync(AsyncLocal<string> local)
        {
            yield return local.Value;
            await Task.Yield();
            yield return local.Value;
        }

        public virtual async IAsyncEnumerable<int> StallAsync()
        {
            yield return await new TaskCompletionSource<int>().Task;
        }
    }
}
