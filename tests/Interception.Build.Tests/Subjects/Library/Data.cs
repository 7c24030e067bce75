using System.Runtime.CompilerServices;
using System.Runtime.Serialization;
using System.Text.Json.Serialization;
using Interception;

namespace Library.Data;

[Interceptable]
public sealed record Money(int Amount, string Currency);

[Interceptable]
public record Labelled(int Id)
{
    public sealed override string ToString() => "label";
}

[Interceptable]
[DataContract]
public sealed class Contract
{
    [DataMember]
    public int Value { get; set; }

    [OnDeserialized]
    internal void Restored(StreamingContext context) => Value++;
}

[Interceptable]
public class Document
{
    public string Title { get; set; } = "base";
}

public sealed class Redacted : Document
{
    [JsonIgnore]
    public new string Title { get; set; } = "secret";
}

[Interceptable]
public sealed class Counter
{
    private readonly int[] _cells = [1, 2];

    public Counter() => Add(1);

    public event Action<int> Ticked;

    public int Total { get; private set; }

    public required string Name { get; init; }

    public ref int this[int index] => ref _cells[index];

    public void Add(int amount = 5) => Total += amount;

    public int Sum(params ReadOnlySpan<int> values) => values.Length;

    public void Listen() => Ticked += Add;

    public void StopListening() => Ticked -= Add;

    public void Tick() => Ticked?.Invoke(10);

    [MethodImpl(MethodImplOptions.Synchronized)]
    public bool HoldsLock() => Monitor.IsEntered(this);

    public static Action<int> Bind(Counter counter) => counter.Add;

    public Action<int> BindEither(Counter other, bool mine) => (mine ? this : other).Add;

    public Action<int> BindOtherOrThis(Counter other, bool theirs) => (theirs ? other : this).Add;

    // With its delegates repaired, the `if` is too long for the short branch that the compiler chose.
    public int ManyDelegates(Counter other, bool run)
    {
        const DayOfWeek day = DayOfWeek.Friday;
        try
        {
            if (run)
            {
                Use(other.Add, other.Add, other.Add, other.Add, other.Add, other.Add, other.Add);
            }

            return other.Total + (int)day;
        }
        catch (ArgumentException) when (run)
        {
            return -1;
        }
    }

    public double Operands(int choice) => choice switch
    {
        0 => 0x2828282828282828,
        1 => 40.40,
        2 => Sum(40),
        3 => Total,
        _ => 0x28,
    };

    private static void Use(Action<int> a, Action<int> b, Action<int> c, Action<int> d, Action<int> e, Action<int> f, Action<int> g) =>
        (a + b + c + d + e + f + g)(1);
}

public class Notifier
{
    public async void Notify() => await Task.Yield();
}

public class Parser
{
    public Task<int> Parse(ReadOnlySpan<char> text) => Task.FromResult(text.Length);
}
