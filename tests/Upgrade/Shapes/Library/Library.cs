// A library for release 0.2.0, and so to be left as it is. It has every shape of method and constructor that the build step weaves.
using System.Runtime.CompilerServices;
using Interception;

namespace Library;

[AttributeUsage(AttributeTargets.All), CoversAccessors]
public sealed class EchoAttribute : AspectAttribute
{
    public override async ValueTask<T> InterceptAsync<T>(Invocation<T> call)
    {
        var arguments = call.Arguments.Format();
        var result = await call.ProceedAsync();
        Console.WriteLine($"  {call.TargetType.Name}.{call.Method.Name}({arguments}) = {call.FormatResult(result)} [{call.RegistrationId}]");
        return result;
    }
}

public sealed class Positive : IGuard
{
    public ValueTask<bool> CanActivateAsync(GuardContext context) => new(context.Arguments.Get<int>(0) > 0);
}

public sealed class Clock;

public interface IShapes
{
    int Explicit(int number);

    int Bridged(in DateTime day);

    [Echo]
    string Default(string text) => text + "!";
}

[Echo]
public class Shapes : IShapes
{
    public string Property { get; set; } = "";

    public void Nothing()
    {
    }

    public int Value(int one, long two, decimal? three, DayOfWeek four, (int, string) five) => one + (int)two + five.Item1;

    public string? Reference(string? text, object other, int[] items) => text;

    public Task PlainTask() => Task.CompletedTask;

    public async Task<bool> TaskOf(bool answer)
    {
        await Task.Yield();
        return answer;
    }

    public async ValueTask PlainValueTask() => await Task.Yield();

    public ValueTask<int> ValueTaskOf(int number, CancellationToken token = default) => new(number);

    public IEnumerable<int> Iterator(int count)
    {
        yield return count;
    }

    public IEnumerator<int> Enumerator()
    {
        yield return 1;
    }

    public async IAsyncEnumerable<string> Stream([EnumeratorCancellation] CancellationToken token = default)
    {
        await Task.Yield();
        yield return "item";
    }

    public async IAsyncEnumerator<int> AsyncEnumerator()
    {
        await Task.Yield();
        yield return 2;
    }

    public bool Variables(ref int counter, out string text, in decimal rate)
    {
        text = $"{++counter * rate}";
        return true;
    }

    public int Span(ReadOnlySpan<char> text, ref Span<int> numbers) => numbers[0] = text.Length;

    public T Generic<T>(T value)
        where T : IComparable<T> => value;

    public int Throws() => throw new FormatException("thrown");

    public int SelfCall() => Value(1, 2, null, default, (3, ""));

    public int Bridged(in DateTime day) => day.Day;

    public virtual string Overridden() => "base";

    int IShapes.Explicit(int number) => number;
}

[Echo]
public class Shelf<TItem>
{
    public KeyValuePair<TItem, TOther> Pair<TOther>(TItem item, TOther other) => new(item, other);
}

// Its guard has it woven in either mode.
public class Vault
{
    private readonly string _made;

    public Vault() => _made = $"bare {Open(1)}";

    public Vault(Clock clock, string name = "default", decimal rate = 1.5m) => _made = $"{name} {rate}";

    [UseGuard<Positive>]
    public int Open(int code) => Hidden(code);

    [UseGuard<Positive>]
    public virtual async Task<int> OpenAsync(int code)
    {
        await Task.Yield();
        return code;
    }

    [Echo]
    public string Made() => _made;

    [Echo]
    private int Hidden(int code) => code;
}

[Woven, Echo]
public sealed class Job(Clock clock, string name, params int[] numbers)
{
    public string Run() => $"{clock.GetType().Name} {name} {numbers.Length}";
}

[Woven]
public record Note(string Text = "note")
{
    [Echo]
    public string Read() => Text;
}
