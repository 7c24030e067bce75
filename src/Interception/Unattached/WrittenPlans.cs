namespace Interception;

/// <summary>
/// Plans a class by what is written on it, for an object that has no container. Rules belong to a container, so none
/// applies.
/// </summary>
internal static class WrittenPlans
{
    private static readonly Planner Planner = new([]);

    /// <summary>Null if the class has no marker.</summary>
    public static ClassPlan? Of(Type type)
    {
        Platform.Verify();
        return Planner.ClassPlanOf(type);
    }

    /// <summary>
    /// The method's first mandatory marker, or null. One that has a problem of its own is left out of the chain, and
    /// still counts.
    /// </summary>
    public static MetadataEntry? GuardOf(MethodPlan method) =>
        Array.Find(method.Chain, step => step.IsMandatory)?.Source
            ?? method.LeftOut.FirstOrDefault(left => left.IsMandatory)?.Marker;
}
