using System.Diagnostics.CodeAnalysis;
using System.Runtime;
using System.Runtime.CompilerServices;

namespace Interception;

/// <summary>What the library needs of the process that it runs in.</summary>
internal static class Platform
{
    /// <summary>The text of <see cref="RequiresDynamicCodeAttribute"/> on each entry point.</summary>
    public const string NeedsDynamicCode = "Interception closes generic types at run time, which Native AOT does not allow.";

    /// <summary>The text of <see cref="RequiresUnreferencedCodeAttribute"/> on each entry point.</summary>
    public const string NeedsAllCode = "Interception finds classes, markers and methods by reflection, and trimming removes them.";

    private static bool HasJustInTimeCompiler => JitInfo.GetCompiledMethodCount() > 0;

    /// <summary>Throws in a process where markers could not hold, before anything fails there for a less clear reason.</summary>
    [RequiresUnreferencedCode(NeedsAllCode)]
    public static void Verify()
    {
        // PublishAot turns dynamic code off for an ordinary run too, as of a file-based program. Woven classes work there.
        if (!RuntimeFeature.IsDynamicCodeSupported && !HasJustInTimeCompiler)
        {
            throw new PlatformNotSupportedException($"{NeedsDynamicCode} Take PublishAot out of the project. PublishSingleFile works.");
        }

        // The name is put together here so that the trimmer cannot see which class is meant.
        if (typeof(Platform).Assembly.GetType($"{typeof(Platform).FullName}+{nameof(Witness)}") is null)
        {
            throw new PlatformNotSupportedException(
                $"{NeedsAllCode} This application is trimmed. Take PublishTrimmed out of the project. PublishSingleFile works.");
        }
    }

    /// <summary>Nothing uses this class, so it is gone if the library has been trimmed.</summary>
    private static class Witness;
}
