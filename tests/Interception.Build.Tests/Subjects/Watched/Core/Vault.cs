namespace Watched;

public sealed class Vault
{
    [Seen]
    public string Secret() => "vault";
}
