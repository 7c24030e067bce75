using Interception;

namespace Library;

public sealed class Deny : IGuard
{
    public ValueTask<bool> CanActivateAsync(GuardContext context) => new(false);
}

public sealed class LockedAttribute : CompositeAttribute
{
    public override IEnumerable<Attribute> Expand()
    {
        yield return new UseGuardAttribute<Deny>();
    }
}

public sealed class MandatoryAttribute : MarkerAttribute
{
    protected override void Configure(MarkerContext context)
    {
        context.IsMandatory = true;
        context.Use(new SeenAttribute());
    }
}

// Each makes the other, and only one makes the guard.
public sealed class PingAttribute(bool again) : CompositeAttribute
{
    public override IEnumerable<Attribute> Expand() => again ? [new PongAttribute()] : [new UseGuardAttribute<Deny>()];
}

public sealed class PongAttribute : CompositeAttribute
{
    public override IEnumerable<Attribute> Expand() => [new PingAttribute(again: false)];
}

public sealed class Pinged { [Ping(again: false)] public void Run() { } }

public sealed class Ponged { [Pong] public void Run() { } }

public class Guarded { [UseGuard<Deny>] public int Run() => 1; }

public class Mandatory { [Mandatory] public int Run() => 1; }
