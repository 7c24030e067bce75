using Interception.Caching;
using Interception.Resilience;

namespace Interception.Aspects.Tests.Settings;

/// <summary>Notes its settings at each call.</summary>
[Configurable]
[AttributeUsage(AttributeTargets.Class | AttributeTargets.Interface | AttributeTargets.Method)]
public class TagAttribute : AspectAttribute
{
    [Configurable]
    public string Text { get; set; } = "written";

    [Configurable]
    public bool Loud { get; set; }

    [Configurable]
    public double Share { get; set; }

    [Configurable]
    public TimeSpan? Pause { get; set; }

    [Configurable, Sensitive]
    public string? Secret { get; set; }

    [Configurable]
    public Type? Kind { get; set; }

    public override ValueTask<T> InterceptAsync<T>(Invocation<T> call)
    {
        Journal.Of(call).Add(Text);
        return call.ProceedAsync();
    }
}

/// <summary>Is mandatory unless it is written as optional.</summary>
[Configurable]
[AttributeUsage(AttributeTargets.Class | AttributeTargets.Method)]
public sealed class LicenceAttribute : TagAttribute
{
    [Configurable]
    public bool Optional { get; set; }

    protected override void Configure(MarkerContext context)
    {
        context.IsMandatory = !Optional;
        base.Configure(context);
    }
}

[AttributeUsage(AttributeTargets.Class)]
public sealed class BundleAttribute : CompositeAttribute
{
    public override IEnumerable<Attribute> Expand() => [new TagAttribute { Text = "bundled" }];
}

public sealed class Nobody : IGuard
{
    public ValueTask<bool> CanActivateAsync(GuardContext context) => new(false);
}

public interface ITill
{
    void Open();
}

[Tag]
public sealed class Till : ITill
{
    void ITill.Open()
    {
    }

    public void Count()
    {
    }

    public void Count(int from)
    {
    }

    [Tag(Text = "own")]
    public void Close()
    {
    }
}

[Bundle]
public sealed class Shelf
{
    public void Fill()
    {
    }
}

[Licence]
public sealed class Safe
{
    public void Open()
    {
    }
}

[UseGuard<Nobody>]
public sealed class Vault
{
    public void Open()
    {
    }
}

/// <summary>Each method fails, and counts its attempts.</summary>
[Retry(Retries = 1, DelayMilliseconds = 0)]
public sealed class Rates
{
    public int Attempts { get; private set; }

    public void Fetch() => Fail();

    [Retry(Retries = 0, DelayMilliseconds = 0)]
    public void Book() => Fail();

    /// <summary>How many attempts the call takes.</summary>
    [NoIntercept]
    public int AttemptsOf(Action<Rates> call)
    {
        Attempts = 0;
        Assert.Throws<IOException>(() => call(this));
        return Attempts;
    }

    private void Fail() => throw new IOException($"Attempt {++Attempts} failed.");
}

public sealed class Catalog
{
    private int _runs;

    [Cache]
    public Task<int> FindAsync() => Task.FromResult(++_runs);

    [Timeout(60_000)]
    public Task WaitAsync(CancellationToken token) => Task.Delay(Timeout.Infinite, token);

    [Log]
    public void Browse()
    {
    }
}

public sealed class Rules(Action<InterceptionOptions> configure) : IRuleSet
{
    public void Configure(InterceptionOptions options) => configure(options);
}
