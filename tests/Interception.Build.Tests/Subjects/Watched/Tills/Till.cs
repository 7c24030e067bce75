namespace Watched;

public sealed class Till
{
    public string Secret() => "till";

    public string Count() => "coins";
}
