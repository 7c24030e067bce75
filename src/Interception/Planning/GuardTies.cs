namespace Interception;

/// <summary>
/// Of two uses of an unrepeatable marker only one runs. Where neither stands nearer to the method, which one that is
/// comes down to order, and a guard must not be lost to that.
/// </summary>
internal static class GuardTies
{
    /// <summary>
    /// A problem for each use with other settings that <paramref name="winner"/> displaces at its own level.
    /// </summary>
    public static IEnumerable<InterceptionProblem> Find(ScannedMethod method, MetadataEntry winner) =>
        winner.Displaced
            .Concat(
                method.Metadata.Entries.Where(other =>
                    AreLevel(winner, other) && method.Metadata.OverriderOf(other) == winner))
            .Where(rival => !AttributeValues.AreEqual(rival.Attribute, winner.Attribute))
            .Select(rival => new InterceptionProblem(
                ProblemIds.GuardTie,
                winner.Level == MetadataLevel.Class
                    ? Names.Full(method.Class.Type)
                    : Names.Of(method.Class.Type, method.Info),
                $"{rival} cannot run here: {winner} has other settings and would take its place, "
                + "though it is no nearer.",
                "Keep one of them, or give the attribute AllowMultiple and have its guard read GetAll.")
            { IsFatal = true });

    private static bool AreLevel(MetadataEntry one, MetadataEntry other) =>
        one.Level == other.Level
        && one.Origin == other.Origin
        && (one.Origin == MetadataOrigin.Rule
            || (one.Origin == MetadataOrigin.Interface && !one.WrittenIn.IsAssignableTo(other.WrittenIn)));
}
