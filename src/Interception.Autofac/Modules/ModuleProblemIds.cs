namespace Interception.Autofac;

/// <summary>
/// The stable ids of the problems with modules, lifecycle hooks and plug-ins. Each has a section in docs/problems.md.
/// </summary>
internal static class ModuleProblemIds
{
    public const string NoMatch = "INT101";
    public const string TypeNotLoadable = "INT102";
    public const string ConflictingGlobs = "INT103";
    public const string ModuleNotLoadable = "INT104";
    public const string ImportCycle = "INT105";
    public const string NoEffect = "INT106";
    public const string BoundaryBreach = "INT107";
    public const string HookNeverRuns = "INT108";
    public const string PluginUnreadable = "INT109";
    public const string PluginDependency = "INT110";
    public const string PluginTwice = "INT111";
}
