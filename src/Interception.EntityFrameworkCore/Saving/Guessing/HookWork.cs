namespace Interception.EntityFrameworkCore;

/// <summary>
/// One thing that Pre hooks did and that was taken back, with what it takes to do it again without them.
/// </summary>
internal abstract class HookWork(Attribution attribution, WorkKey key, string description)
{
    public Attribution Attribution => attribution;

    public WorkKey Key => key;

    /// <summary>What the work is, for the log. It has none of the application's data.</summary>
    public string Description => description;

    /// <summary>
    /// Whether the hooks have run again without repeating this work. What later runs add then counts as other work,
    /// however alike it is.
    /// </summary>
    public bool IsOnceOnly { get; private set; }

    public abstract PutBackOrder Order { get; }

    /// <summary>How many rows the work consists of.</summary>
    public virtual int Size => 1;

    /// <summary>In how many values it differs from other work for the same key.</summary>
    public virtual int CountDifferences(HookWork other) => 0;

    public virtual void MarkAsOnceOnly() => IsOnceOnly = true;

    /// <summary>Does the work again, without its hook. Returns false if something else has taken its place.</summary>
    public abstract ValueTask<bool> TryPutBackAsync(PutBackTarget target);
}
