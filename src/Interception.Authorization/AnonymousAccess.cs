using Microsoft.AspNetCore.Authorization;

namespace Interception.Authorization;

/// <summary>
/// Decides whether an <c>[AllowAnonymous]</c> lifts one <see cref="RequireAuthorizationAttribute"/> from a method.
/// </summary>
internal static class AnonymousAccess
{
    /// <summary>
    /// Skips the marker that is being configured, and returns true, if an <c>[AllowAnonymous]</c> is nearer to the
    /// method.
    /// </summary>
    public static bool Lifts(MarkerContext context)
    {
        var guard = context.Source;
        var entries = context.Metadata.Entries;
        var nearer = entries.TakeWhile(entry => entry != guard).Where(entry => !AreLevel(entry, guard));
        if (nearer.FirstOrDefault(IsAllowAnonymous) is { } lifter)
        {
            context.Skip($"of {lifter}");
            return true;
        }

        if (entries.FirstOrDefault(entry => IsAllowAnonymous(entry) && AreLevel(entry, guard)) is { } beside)
        {
            context.Warn(
                $"{beside} does not lift it, being no nearer to the method",
                "Put [AllowAnonymous] on the method and [RequireAuthorization] on the class, or remove one of them.");
        }

        return false;
    }

    private static bool IsAllowAnonymous(MetadataEntry entry) => entry.Attribute is IAllowAnonymous;

    // Metadata lists the nearest first. But within one place, among rules and among unrelated interfaces, its order
    // means nothing.
    private static bool AreLevel(MetadataEntry one, MetadataEntry other) =>
        one.Level == other.Level
        && one.Origin == other.Origin
        && (one.WrittenOn == other.WrittenOn
            || (one.Origin == MetadataOrigin.Interface && !AreRelated(TypeOf(one), TypeOf(other))));

    private static bool AreRelated(Type one, Type other) => one.IsAssignableTo(other) || other.IsAssignableTo(one);

    private static Type TypeOf(MetadataEntry entry) => entry.WrittenOn as Type ?? entry.WrittenOn!.DeclaringType!;
}
