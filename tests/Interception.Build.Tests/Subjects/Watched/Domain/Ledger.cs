namespace Watched;

public class Ledger
{
    public virtual string Read() => "ledger";
}
