using System.Diagnostics.CodeAnalysis;
using System.Reflection.Metadata;
using System.Runtime.CompilerServices;

namespace Interception;

/// <summary>What the process that the library runs in can do.</summary>
internal static class Platform
{
    /// <summary>
    /// The text of <see cref="RequiresDynamicCodeAttribute"/> on what does not work in a native program.
    /// </summary>
    public const string NeedsDynamicCode =
        "This part of Interception closes generic types at run time, which Native AOT does not allow.";

    /// <summary>
    /// The text of <see cref="RequiresUnreferencedCodeAttribute"/> on what does not work in a trimmed program.
    /// </summary>
    public const string NeedsAllCode =
        "This part of Interception finds classes and methods by reflection, and trimming removes them.";

    /// <summary>Why reflection is safe in a trimmed program.</summary>
    public const string KeptByBuildStep =
        "When an app is trimmed, the build step keeps what the library reads of it. Platform.Verify sees that it has.";

    /// <summary>
    /// Whether the app is published trimmed or native. An ordinary run of such an app says so too, and so finds the
    /// same problems.
    /// </summary>
    [FeatureSwitchDefinition(TrimmingNames.Switch)]
    public static bool IsTrimmed { get; } = AppContext.TryGetSwitch(TrimmingNames.Switch, out var isOn) && isOn;

    public static bool CanGenerateProxies => !IsTrimmed && RuntimeFeature.IsDynamicCodeSupported;

    /// <summary>Whether the program is compiled ahead of time, and so has neither IL nor metadata tokens.</summary>
    public static unsafe bool IsNative { get; } =
        !RuntimeFeature.IsDynamicCodeSupported && !typeof(Platform).Assembly.TryGetRawMetadata(out _, out _);

    /// <summary>
    /// Throws in an app that was trimmed without the build step. Reflection would find no markers there, and say
    /// nothing.
    /// </summary>
    [UnconditionalSuppressMessage(
        "Trimming", "IL2026", Justification = "Whether the class has been trimmed away is the question.")]
    public static void Verify()
    {
        // The name is put together here so that the trimmer cannot see which class is meant.
        if (typeof(Platform).Assembly.GetType($"{typeof(Platform).FullName}+{nameof(Witness)}") is null)
        {
            throw new PlatformNotSupportedException(
                "This application was trimmed without Interception's build step, "
                + "which keeps its markers from being removed. "
                + "In the project that is published, reference the package or import Interception.Build.targets.");
        }
    }

    /// <summary>Nothing uses this class, so a trimmed app has it only if the build step has kept it.</summary>
    private static class Witness;
}
