namespace Interception;

/// <summary>
/// What the running program says about woven objects that no container with interception has attached. These are
/// settings of its runtime configuration, since a class may be compiled in another project. The build step's
/// Guards.targets writes the last two.
/// </summary>
internal static class PlainObjects
{
    public const string AllowSwitch = "Interception.AllowPlainObjects";

    /// <summary>Whether the program wants such objects to run without their markers, and without a word.</summary>
    public static bool AreAllowed => AppContext.TryGetSwitch(AllowSwitch, out var isOn) && isOn;

    /// <summary>
    /// Whether the project sets <c>InterceptionStrictGuards</c>, so that their guarded methods throw.
    /// </summary>
    public static bool AreRefused => AppContext.TryGetSwitch("Interception.StrictGuards", out var isOn) && isOn;

    /// <summary>The name of the test project's assembly, if that is what runs.</summary>
    public static string? TestAssembly => AppContext.GetData("Interception.TestAssembly") as string;
}
