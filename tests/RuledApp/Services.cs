using Interception;

namespace RuledApp;

public class Vault
{
    public virtual string Open() => "gold";
}

public class Desk
{
    public virtual string Name() => "desk";
}

internal sealed class Refuses : IGuard
{
    public ValueTask<bool> CanActivateAsync(GuardContext context) => new(false);
}
