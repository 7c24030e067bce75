namespace Interception;

/// <summary>An attribute that stands for several others: markers, plain metadata or further composites.</summary>
[AttributeUsage(
    AttributeTargets.Class | AttributeTargets.Interface | AttributeTargets.Method | AttributeTargets.Parameter)]
public abstract class CompositeAttribute : Attribute
{
    /// <summary>Returns the attributes that count as written in this one's place.</summary>
    public abstract IEnumerable<Attribute> Expand();
}
