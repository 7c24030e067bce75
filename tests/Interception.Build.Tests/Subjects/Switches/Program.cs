using Interception;

Console.WriteLine($"{typeof(Vault).GetConstructors().Length} constructor(s)");
Console.WriteLine(new Vault(TimeProvider.System).Open());

public sealed class Vault(TimeProvider clock)
{
    [UseGuard<IGuard>]
    public string Open() => $"opened in {clock.GetType().Namespace}";
}
