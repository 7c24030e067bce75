namespace Interception.EntityFrameworkCore;

/// <summary>One thing that Pre hooks did and that was taken back, with what it takes to do it again without them.</summary>
internal abstract class HookWork(Attribution attribution, WorkKey key, string description)
{
    public Attribution Attribution => attribution;

    public WorkKey Key => key;

    /// <summary>For the log, so it has none of the application's data.</summary>
    public string Description => description;

    /// <summary>Whether a run of the hooks has gone by without it. What later runs add is then something else, however alike.</summary>
    public bool IsOnceOnly { get; private set; }

    public abstract PutBackOrder Order { get; }

    /// <summary>How many rows it is.</summary>
    public virtual int Size => 1;

    /// <summary>In how many values it differs from other work for the same key.</summary>
    public virtual int CountDifferences(HookWork other) => 0;

    public virtual void MarkAsOnceOnly() => IsOnceOnly = true;

    /// <summary>Returns false if something else has taken its place.</summary>
    public abstract ValueTask<bool> TryPutBackAsync(PutBackTarget target);
}
