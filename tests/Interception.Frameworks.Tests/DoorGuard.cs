namespace Interception.Frameworks.Tests;

public sealed record Door(bool IsOpen);

public sealed class DoorGuard(Door door, Visit visit) : IGuard
{
    public ValueTask<bool> CanActivateAsync(GuardContext context)
    {
        visit.Note("guard");
        return new(door.IsOpen);
    }
}
