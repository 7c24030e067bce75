namespace Interception;

/// <summary>What one call on the options has asked for.</summary>
/// <param name="Settings">The changes to make, in order. A later one wins.</param>
/// <param name="Problems">The keys of a bound section that are not in the form of a setting.</param>
internal sealed record SettingList(IReadOnlyList<MarkerSetting> Settings, IReadOnlyList<InterceptionProblem> Problems);
