using Interception.Resilience;
using Native;

[assembly: Apply<CaseAttribute>("Native.*Case", Exclude = ["**.Spared*"])]
[assembly: Apply<UseGuardAttribute<NoOne>>("Native.Locked")]

namespace Native;

// Only the lines above name the composite and the guard, and only configuration sets the level of [Ranked].
[AttributeUsage(AttributeTargets.Class)]
public sealed class CaseAttribute : CompositeAttribute
{
    public override IEnumerable<Attribute> Expand() => [new RankedAttribute()];
}

public sealed class NoOne : IGuard
{
    public ValueTask<bool> CanActivateAsync(GuardContext context) => new(false);
}

[Configurable]
[AttributeUsage(AttributeTargets.Class)]
public sealed class RankedAttribute : AspectAttribute
{
    [Configurable]
    public DayOfWeek Level { get; set; }

    public override ValueTask<T> InterceptAsync<T>(Invocation<T> call)
    {
        Containers.Notes.Add($"{Level}");
        return call.ProceedAsync();
    }
}

public sealed class PlaceCase
{
    public int Run() => 1;
}

public sealed class SparedCase
{
    public int Run() => 2;
}

public sealed class Locked
{
    public int Run() => 3;
}

[Retry(Retries = 1, DelayMilliseconds = 0)]
public sealed class Flaky
{
    public int Run() => throw new IOException();
}
