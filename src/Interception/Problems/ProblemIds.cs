namespace Interception;

/// <summary>
/// The stable ids of the core's problems. Each has a section in docs/problems.md. A released id never changes its
/// meaning, and a new one takes the lowest number that is free in its range.
/// </summary>
internal static class ProblemIds
{
    public const string NotOverridable = "INT001";
    public const string UnsupportedSignature = "INT002";
    public const string AsyncVoid = "INT003";
    public const string UnsupportedMember = "INT004";
    public const string ByRefOnDeferredCall = "INT005";
    public const string InterceptorNotBuildable = "INT006";
    public const string InterceptorCycle = "INT007";
    public const string MarkerRefused = "INT008";
    public const string StateNotForwarded = "INT009";
    public const string NeverReached = "INT010";
    public const string CompositeCycle = "INT011";
    public const string MetadataFailed = "INT012";
    public const string NeedsOwnType = "INT013";
    public const string GuardTie = "INT014";
    public const string RuleMatchesNothing = "INT015";
    public const string InterfaceAttributesUnseen = "INT016";
    public const string InterceptLeftOver = "INT017";
    public const string CastleCannotOverride = "INT018";
    public const string InlinedMember = "INT019";
    public const string CaptiveScope = "INT020";
    public const string NoRegistration = "INT021";
    public const string SelfCallMissed = "INT022";
    public const string OnlyThroughInterfaces = "INT023";
    public const string MissingSetup = "INT024";
    public const string AmbiguousTwins = "INT025";
    public const string Trimmed = "INT026";
    public const string NeverSetUp = "INT027";
    public const string MadeWithNew = "INT028";
    public const string CalledByConstructor = "INT029";
    public const string NotAMarker = "INT030";
    public const string TypeOfProxy = "INT031";
    public const string UnfitFallback = "INT032";
    public const string MarkerWarned = "INT033";
    public const string UndeclaredResult = "INT034";
    public const string GuardSkipped = "INT035";
    public const string TwinInTheWay = "INT036";
    public const string AttributeNotLoaded = "INT037";
    public const string AuthorizeIgnored = "INT038";
    public const string BadSetting = "INT045";
    public const string MandatoryChanged = "INT046";
    public const string SettingReachesNothing = "INT047";
    public const string SetupReplaced = "INT401";
    public const string NeedsAutofac = "INT402";
}
