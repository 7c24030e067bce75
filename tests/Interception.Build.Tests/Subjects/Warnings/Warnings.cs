using System.Buffers;
using Interception;
using Library;

// A comment at the end of a line names the warning that the build must give for that line. No other line may get one.
[assembly: Interceptable("Warnings.Nowhere.*")] // INT902
[assembly: Interceptable] // INT903

namespace Warnings;

[Interceptable("Warnings.*")]
public class GlobOnClass; // INT903

public ref struct Cursor;

[Seen]
public static class Helpers; // INT004

public unsafe class Signatures
{
    private int _value;

    [Seen]
    public Task Span(ReadOnlySpan<char> text) // INT002
    {
        return null;
    }

    [Seen] public Cursor OwnRefStruct() => default; // INT002
    [Seen] public Task FrameworkRefStruct(ref System.Text.Json.Utf8JsonReader reader) => null; // INT002
    [Seen] public IAsyncEnumerable<int> SpanOfStream(Span<int> values) => null; // INT002
    [Seen] public void Synchronous(Span<int> values, ref System.Text.Json.Utf8JsonReader reader) { }
    [Seen] public void Pointer(int* value) { } // INT002
    [Seen] public void FunctionPointer(delegate*<void> value) { } // INT002
    [Seen] public ref readonly int RefReturn() => ref _value; // INT002
    [Seen] public void Loose<T>(T value) where T : allows ref struct { } // INT002
    [Seen] public void VarArgs(__arglist) { } // INT002
    public Task OnParameter([Seen] Span<int> values) => null; // INT002
    [Seen] public Task Ref(ref int value) => null; // INT005
    [Seen] public ValueTask<int> Out(out int value) => new(value = 0); // INT005
    [Seen] public IAsyncEnumerable<int> Stream(ref int value) => null; // INT005
    [Seen] public Task In(in int value) => null;
    [Seen] public Task RefReadonly(ref readonly int value) => null;
    [Seen] public IEnumerable<int> PlainSequence(out int value) => [value = 0];
    [Seen] public void Structs(Guid id, Memory<char> text, out int value) => value = 0;
    [Bundle] public Task Composite(Span<int> values) => null;
    public Task Unmarked(Span<int> values) => null;
}

public class Kinds : IJob
{
    [Seen]
    public int Field; // INT004

    [Seen]
    public Kinds() // INT004
    {
    }

    [Seen]
    public event Action Changed; // INT004

    [Seen]
    public int Property { get; set; } // INT004

    public int Accessor { [Seen] get; set; }

    [Seen]
    public static void Static() { } // INT004

    [Seen]
    public async void AsyncVoid() // INT003
    {
        await Task.Yield();
    }

    public void Inner()
    {
        Action lambda = [Seen] () => Changed(); // INT004
        Local();

        [Seen]
        void Local() => lambda(); // INT004
    }

    [return: Seen] public int Result() => 1; // INT004
    [Seen] int IJob.Target() => 1;
    [Seen] internal void Internal() { }
    [Seen] protected void Protected() { }
    [Seen] private void Private() { } // INT004
    [Seen, NoIntercept] public Task StillMarked(Span<int> values) => null; // INT002
}

public class PlainBase
{
    public Task Inherited(Span<int> values) => null;
    public virtual Task Overridden(Span<int> values) => null;
}

[Seen]
public class Covered : PlainBase, IBufferWriter<byte> // INT002
{
    public Span<int> Accessor => default;
    public Task Public(Span<int> values) => null; // INT002
    [NoIntercept] public Task Excluded(Span<int> values) => null;
    [NoIntercept] public override Task Overridden(Span<int> values) => null;
    public static Task Static(Span<int> values) => null;
    internal Task Internal(Span<int> values) => null;
    private async void Private() => await Task.Yield();
    public void Advance(int count) { }
    public Memory<byte> GetMemory(int sizeHint) => default;
    Span<byte> IBufferWriter<byte>.GetSpan(int sizeHint) => default; // INT002
}

public class OfCovered : MarkedBase
{
    public async void Fire() => await Task.Yield(); // INT003
}

[NoIntercept]
public class OptedOut : MarkedBase
{
    public async void Fire() => await Task.Yield();
}

// The reference assembly that the compiler gets does not show `async`.
[Seen]
public class OfForeignAsync : Library.Data.Notifier; // INT003

[Seen]
public class OfForeignBase : Library.Data.Parser; // INT002

public interface IParser
{
    void Parse(string text);

    [Seen]
    Task Parse(ReadOnlySpan<char> text); // INT002
}

[Seen]
public interface IHandler
{
    void Handle();
}

public interface ISealed
{
    [Seen] sealed void Fixed() { } // INT004
}

public class OfSealed : ISealed;

[Seen]
public interface IWithHelper
{
    sealed void Helper() { }
}

public class OfWithHelper : IWithHelper;

public class Handler : IHandler
{
    public async void Handle() => await Task.Yield(); // INT003
    public async void NotOfTheInterface() => await Task.Yield();
}

public interface IBridged
{
    Task Fill(in int value, Span<int> values);
}

[Seen]
public class Bridged : IBridged
{
    [NoIntercept] public Task Fill(in int value, Span<int> values) => null;
}

public interface IPlain
{
    void Handle();
}

[Seen]
public interface IExtended : IPlain;

public class Extended : IExtended
{
    public async void Handle() => await Task.Yield(); // INT003
}

public static class Extensions
{
    extension(string text)
    {
        [Seen] public int Size() => text.Length; // INT004
    }
}

[Woven]
public class WovenKinds
{
    [Seen] private void Hooked() { }
    [Seen] private static void Shared() { } // INT004
}

[Woven]
public class TwoWays // INT025
{
    public TwoWays(string name) { }
    public TwoWays(int number) { }
}

[Woven]
public class TwoWaysWithoutValues
{
    public TwoWaysWithoutValues() { }
    public TwoWaysWithoutValues(IJob job) { }
}

[Woven]
public class TypedClient
{
    public TypedClient(string address) { }
    public TypedClient(HttpClient client) { }
}

public struct Point
{
    [Seen]
    private void Private() { } // INT004
}
