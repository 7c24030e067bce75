using System.Collections;
using System.Runtime.InteropServices;

namespace Interception.Tests;

public class ShapeTests
{
    private static readonly Dictionary<string, (Func<IShapes, Task<object?>> Call, object? Expected, string Seen)> Table = new()
    {
        ["void"] = (s => Done(s.Void), null, "Void: NoResult Synchronous"),
        ["value"] = (s => Result(s.Add(1, 2)), 3, "Add: Int32 Synchronous"),
        ["overload"] = (s => Result(s.Add("a", "b")), "ab", "Add: String Synchronous"),
        ["null"] = (s => Result(s.Maybe(null)), null, "Maybe: Nullable`1 Synchronous"),
        ["Task"] = (async s => await Done(s.WorkAsync()), null, "WorkAsync: NoResult Asynchronous"),
        ["Task<T>"] = (async s => await s.CountAsync(4), 4, "CountAsync: Int32 Asynchronous"),
        ["ValueTask"] = (async s => await Done(s.QuickAsync().AsTask()), null, "QuickAsync: NoResult Asynchronous"),
        ["ValueTask<T>"] = (async s => await s.NameAsync("x"), "x", "NameAsync: String Asynchronous"),
        ["async stream"] = (async s => await s.StreamAsync(3).SumAsync(), 6, "StreamAsync: NoResult AsyncStream"),
        ["iterator"] = (s => Result(s.Iterate(3).Sum()), 6, "Iterate: NoResult Iterator"),
        ["untyped iterator"] = (s => Result(s.Untyped().Cast<int>().Sum()), 7, "Untyped: NoResult Iterator"),
        ["enumerator"] = (s => Result(First(s.GetEnumerator())), 8, "GetEnumerator: NoResult Iterator"),
        ["async enumerator"] = (async s => await FirstAsync(s.GetAsyncEnumerator()), 9, "GetAsyncEnumerator: NoResult AsyncStream"),
        ["unusual defaults"] = (s => Result(s.Defaults<int>()), 11L, "Defaults: Int64 Synchronous"),
        ["plain sequence"] = (s => Result(s.List() is List<int>), true, "List: IEnumerable`1 Synchronous"),
        ["generic"] = (s => Result(s.Echo(2.5)), 2.5, "Echo: Double Synchronous"),
        ["generic given a task"] = (async s => await s.Echo(Task.FromResult(5)), 5, "Echo: Int32 Asynchronous"),
        ["constrained generic"] = (async s => await s.MaxAsync("a", "b"), "b", "MaxAsync: String Asynchronous"),
        ["ref"] = (s => Result(ByRef(s)), 42, "Twice: NoResult Synchronous"),
        ["out"] = (s => Result(s.TryRead("7", out var value) ? value : 0), 7, "TryRead: Boolean Synchronous"),
        ["generic out"] = (s => Result(s.TryMake<List<int>>(out var list) ? list.Count : -1), 0, "TryMake: Boolean Synchronous"),
        ["in"] = (s => Result(s.Negate(3m)), -3m, "Negate: Decimal Synchronous"),
        ["params"] = (s => Result(s.Sum(1, 2, 3)), 6, "Sum: Int32 Synchronous"),
        ["many parameters"] = (s => Result(s.Many(1, 2, 3, 4, 5, 6, 7, 8, 9, "x")), "45x", "Many: String Synchronous"),
        ["explicit"] = (s => Result(s.Explicit()), "explicit", "Explicit: String Synchronous"),
        ["default"] = (s => Result(s.Default()), "default", "Default: String Synchronous"),
    };

    public interface IShapes
    {
        void Void();
        int Add(int a, int b);
        string Add(string a, string b);
        int? Maybe(int? value);
        Task WorkAsync();
        Task<int> CountAsync(int count);
        ValueTask QuickAsync();
        ValueTask<string> NameAsync(string name);
        IAsyncEnumerable<int> StreamAsync(int count);
        IEnumerable<int> Iterate(int count);
        IEnumerable Untyped();
        IEnumerator<int> GetEnumerator();
        IAsyncEnumerator<int> GetAsyncEnumerator();
        long Defaults<T>([Optional, DefaultParameterValue(5)] long wide, nint native = 6, Outer<T>.Kind kind = Outer<T>.Kind.Second);
        IEnumerable<int> List();
        T Echo<T>(T value);
        Task<T> MaxAsync<T>(T a, T b) where T : IComparable<T>;
        void Twice(ref int value);
        bool TryRead(string text, out int value);
        bool TryMake<T>(out T made) where T : new();
        decimal Negate(in decimal value);
        int Sum(params int[] values);
        string Many(int a, int b, int c, int d, int e, int f, int g, int h, int i, string j);
        string Explicit();
        string Default() => "default";
    }

    public static TheoryData<string, ProxyKind> Cases
    {
        get
        {
            var cases = new TheoryData<string, ProxyKind>();
            foreach (var shape in Table.Keys)
            {
                cases.Add(shape, ProxyKind.Subclass);
                cases.Add(shape, ProxyKind.Forwarding);
            }

            return cases;
        }
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public async Task One_InterceptAsync_serves_every_shape(string shape, ProxyKind kind)
    {
        using var container = Scripted.Container<Shapes, IShapes>(kind, new WatchAttribute());
        var (call, expected, seen) = Table[shape];

        Assert.Equal(expected, await call(container.Resolve<IShapes>()));
        Assert.Equal([seen], container.Notes());
        Assert.Equal(Mode.Kind(kind), container.Resolve<InterceptionPlan>().Services.Single().Proxy);
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public async Task Every_shape_works_under_an_interceptor_that_really_awaits(string shape, ProxyKind kind)
    {
        var late = new AroundAttribute(async call =>
        {
            await Task.Yield();
            return await call.ProceedAsync();
        });
        using var container = Scripted.Container<Shapes, IShapes>(kind, late, new WatchAttribute());
        var (call, expected, seen) = Table[shape];

        Assert.Equal(expected, await call(container.Resolve<IShapes>()));
        Assert.Equal([seen], container.Notes());
    }

    private static Task<object?> Result(object? value) => Task.FromResult(value);

    private static Task<object?> Done(Action action)
    {
        action();
        return Result(null);
    }

    private static async Task<object?> Done(Task task)
    {
        await task;
        return null;
    }

    private static int First(IEnumerator<int> items)
    {
        using (items)
        {
            return items.MoveNext() ? items.Current : 0;
        }
    }

    private static async Task<int> FirstAsync(IAsyncEnumerator<int> items)
    {
        await using (items)
        {
            return await items.MoveNextAsync() ? items.Current : 0;
        }
    }

    private static int ByRef(IShapes shapes)
    {
        var value = 21;
        shapes.Twice(ref value);
        return value;
    }

    public class Outer<T>
    {
        public enum Kind { First, Second }
    }

    public class Shapes : IShapes
    {
        public virtual void Void() => GC.KeepAlive(this);
        public virtual int Add(int a, int b) => a + b;
        public virtual string Add(string a, string b) => a + b;
        public virtual int? Maybe(int? value) => value;
        public virtual async Task WorkAsync() => await Task.Yield();
        public virtual Task<int> CountAsync(int count) => Task.Run(() => count);
        public virtual async ValueTask QuickAsync() => await Task.Yield();
        public virtual ValueTask<string> NameAsync(string name) => new(name);
        public virtual IAsyncEnumerable<int> StreamAsync(int count) => AsyncEnumerable.Range(1, count);
        public virtual IEnumerable<int> List() => new List<int>();
        public virtual T Echo<T>(T value) => value;
        public virtual Task<T> MaxAsync<T>(T a, T b) where T : IComparable<T> => Task.FromResult(a.CompareTo(b) > 0 ? a : b);
        public virtual void Twice(ref int value) => value *= 2;
        public virtual bool TryRead(string text, out int value) => int.TryParse(text, out value);
        public virtual bool TryMake<T>(out T made) where T : new() => (made = new T()) is not null;
        public virtual decimal Negate(in decimal value) => -value;
        public virtual int Sum(params int[] values) => values.Sum();
        public virtual string Many(int a, int b, int c, int d, int e, int f, int g, int h, int i, string j) => $"{a + b + c + d + e + f + g + h + i}{j}";
        string IShapes.Explicit() => "explicit";

        public virtual IEnumerable<int> Iterate(int count)
        {
            for (var i = 1; i <= count; i++)
            {
                yield return i;
            }
        }

        public virtual long Defaults<T>([Optional, DefaultParameterValue(5)] long wide, nint native = 6, Outer<T>.Kind kind = Outer<T>.Kind.Second) => wide + native;

        public virtual IEnumerator<int> GetEnumerator()
        {
            yield return 8;
        }

        public virtual async IAsyncEnumerator<int> GetAsyncEnumerator()
        {
            await Task.Yield();
            yield return 9;
        }

        public virtual IEnumerable Untyped()
        {
            yield return 7;
        }
    }

    [AttributeUsage(AttributeTargets.Class)]
    private sealed class WatchAttribute : AspectAttribute
    {
        public override async ValueTask<T> InterceptAsync<T>(Invocation<T> call)
        {
            var result = await call.ProceedAsync();
            Journal.Of(call).Add($"{call.Method.Name.Split('.')[^1]}: {typeof(T).Name} {call.Shape}");
            return result;
        }
    }
}
