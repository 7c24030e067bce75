using Interception;

namespace Library;

[Interceptable]
public class Client(string name = "default", int retries = 3)
{
    public string Describe() => $"{name} {retries}";
}

public sealed class WithDefaults(string name = "default", decimal rate = 1.5m, DayOfWeek day = DayOfWeek.Friday, Guid id = default)
{
    [Mandatory]
    public string Describe() => FormattableString.Invariant($"{name} {rate} {day} {id == Guid.Empty}");
}

[Interceptable]
public sealed class Batch(params string[] items)
{
    public int Count() => items.Length;
}

[Interceptable]
public sealed class TakesScope(IInterceptionScope scope)
{
    public TakesScope()
        : this(null)
    {
    }

    public bool HasScope() => scope is not null;
}
