using System.Reflection;

namespace Interception;

/// <summary>What runs when one method of one class is called.</summary>
/// <param name="Class">The metadata of the whole class.</param>
/// <param name="Scanned">The method and its metadata.</param>
/// <param name="Steps">The chain, outermost first.</param>
/// <param name="TracksSelfCalls">Whether calls made from the method's body are to be known as self-calls.</param>
internal sealed record CallPlan(ClassMetadata Class, ScannedMethod Scanned, Step[] Steps, bool TracksSelfCalls)
{
    public MethodInfo Method => Scanned.Info;

    public Type TargetType => Scanned.Class.Type;

    public Metadata Metadata => Scanned.Metadata;
}
