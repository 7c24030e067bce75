namespace Microsoft.Shop.Billing;

public class Invoices
{
    public virtual string Read() => "invoice";
}

public class Archive
{
    public string First() => "first";

    public string Last() => "last";
}
