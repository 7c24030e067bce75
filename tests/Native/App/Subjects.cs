using System.ComponentModel.DataAnnotations;
using Interception.Resilience;

namespace Native;

public interface IMeasure
{
    int Measure(in Point point);
}

public interface IContract
{
    [Noted]
    int Promised();

    [Noted]
    int Default() => 5;

    [Noted]
    T Generic<T>(T value);

    static int Zero() => 0;
}

public readonly record struct Point(int X, int Y);

public sealed record Card([property: Sensitive] string Number);

public sealed record Envelope(object Content);

public sealed record Line([Range(1, 9)] int Count);

public sealed class Order
{
    public HashSet<Line> Lines { get; init; } = [];

    public object Extra { get; init; }
}

public sealed class Address
{
    [Required]
    public string City { get; init; }
}

[AttributeUsage(AttributeTargets.Class | AttributeTargets.Method)]
public sealed class NotedAttribute : AspectAttribute
{
    public static AsyncLocal<string> Own { get; } = new();

    public override async ValueTask<T> InterceptAsync<T>(Invocation<T> call)
    {
        Containers.Notes.Add(call.Method.Name.Split('.')[^1]);
        Own.Value = "the marker's";
        await Task.Yield();
        return await call.ProceedAsync();
    }
}

[Noted]
[System.Diagnostics.CodeAnalysis.SuppressMessage("Design", "CA1036", Justification = "The interface is here as one of the framework's.")]
public sealed class Shapes : IMeasure, IComparable<Shapes>
{
    public static AsyncLocal<int> Ambient { get; } = new();

    public int Add(int a, int b) => a + b;

    public Task<Point> LaterAsync() => Task.FromResult(new Point(1, 2));

    public async ValueTask<decimal> PriceAsync() => await Task.FromResult(7m);

    public Task<T> EchoAsync<T>(T value) => Task.FromResult(value);

    public T Echo<T>(T value) => value;

    public IEnumerable<byte> Bytes()
    {
        Containers.Notes.Add("first item");
        yield return 1;
    }

    public async IAsyncEnumerable<Point> PointsAsync()
    {
        await Task.Yield();
        yield return new(3, 4);
    }

    public bool TryCount(ReadOnlySpan<char> text, out int count) => (count = text.Length) > 0;

    public int Measure(in Point point) => point.X;

    public void SetAmbient(int value) => Ambient.Value = value;

    public override string ToString() => "plain";

    int IComparable<Shapes>.CompareTo(Shapes other) => 0;
}

[Noted]
public class Store<T>
{
    public ValueTask<T> FindAsync(T key) => new(key);
}

public sealed class Heir : Store<long>, IContract
{
    public int Promised() => 4;

    T IContract.Generic<T>(T value) => value;
}

public sealed class Plain
{
    public int Run() => GetHashCode();
}

[Interceptable]
public sealed class ByRule
{
    public int Fetch() => 6;
}

public sealed class OnlyAnn : IGuard
{
    public ValueTask<bool> CanActivateAsync(GuardContext context) => new(context.Arguments.Get<string>("user") == "ann");
}

public sealed class Doubled : IPipe<short>
{
    public ValueTask<short> TransformAsync(short value, PipeContext context) => new((short)(value * 2));
}

public sealed class Aspects
{
    [UseGuard<OnlyAnn>]
    public string Open(string user) => "gold";

    [CatchError]
    public async Task<Point> FailAsync() => await Task.FromException<Point>(new IOException());

    [CatchError(Fallback = nameof(Spare))]
    public int Fail(out Point where) => throw new IOException();

    [Log(Arguments = true)]
    public void Pay(string user, [Sensitive] string pin, object proof)
    {
    }

    public int Twice([Pipe<Doubled>] short value) => value;

    [Validate]
    public string Place(Order order) => "placed";

    [Retry(DelayMilliseconds = 0), Timeout(60_000)]
    public Task<Point> FlakyAsync(Queue<bool> fails, CancellationToken token) =>
        fails.Dequeue() ? throw new IOException() : Task.FromResult(new Point(token.CanBeCanceled ? 1 : 0, 0));

    private static int Spare() => 8;
}

public sealed class FireAndForget
{
    [Noted]
    public async void Run() => await Task.Yield();
}
