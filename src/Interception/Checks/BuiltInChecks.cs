namespace Interception;

/// <summary>
/// The checks that every container has. A package adds its own with <see cref="ContainerSetup.Use"/>.
/// </summary>
internal static class BuiltInChecks
{
    public static Check[] All { get; } =
    [
        new ComponentCheck(),
        new CaptiveScopeCheck(),
        new RequirementCheck(),
        new RuleCheck(),
        new SettingCheck(),
        new CastleInterfaceAttributeCheck(),
        new CastleLeftoverCheck(),
        new CastleOverrideCheck(),
        new InlinedMemberCheck(),
        new ProxyGapCheck(),
        new TrimmedClassCheck(),
        new UnloadedAttributeCheck(),
        new AuthorizeCheck(),
        new MvcCheck(),
        new UnregisteredClassCheck(),
    ];
}
