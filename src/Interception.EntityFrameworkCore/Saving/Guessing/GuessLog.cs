using System.Runtime.CompilerServices;
using Microsoft.Extensions.Logging;

namespace Interception.EntityFrameworkCore;

/// <summary>
/// Tells the application where a save has had to guess what a hook means, and how to end the guessing.
/// </summary>
internal sealed partial class GuessLog(SaveLog log)
{
    // A container has its own object for each hook, so each container warns once.
    private static readonly ConditionalWeakTable<HookMethod, object?> Warned = [];

    private ILogger Logger => log.Logger.Insisting(LogLevel.Warning);

    public void PutBack(IEnumerable<HookWork> work) => Warn(work, WorkPutBack);

    public void Dropped(IEnumerable<HookWork> work) => Warn(work, WorkDropped);

    /// <summary>Warns of each hook with no mode, unless that was done before.</summary>
    public void AskForModes(IEnumerable<HookMethod> hooks)
    {
        foreach (var hook in hooks.Distinct().Where(hook => Warned.TryAdd(hook, null)))
        {
            ModeUnspecified(Logger, hook.ToString());
        }
    }

    [LoggerMessage(300, LogLevel.Warning,
        "{Hook} made {Work} for a save that failed, and not again for this attempt, so it was put back. "
        + "If it no longer applies, start again with a new context after a failed save.")]
    private static partial void WorkPutBack(ILogger logger, string hook, string work);

    [LoggerMessage(301, LogLevel.Warning,
        "{Hook} made {Work} for a save that failed, and not again for this attempt. "
        + "It is not saved: the change that it was for is gone, or something else has taken its place. "
        + "If it is still needed, have the hook do its work at each attempt.")]
    private static partial void WorkDropped(ILogger logger, string hook, string work);

    [LoggerMessage(303, LogLevel.Warning,
        "A save failed, and whatever {Hook} did for it was taken back. "
        + "The hook does not say whether it will do that work again, so the next save has to guess, "
        + "and may lose or double it. "
        + "In its [Pre], add OnFailedSave = FailedSave.Undo if it works from its entity alone, "
        + "or OnFailedSave = FailedSave.Keep if it consumes something else, such as a service's queue.")]
    private static partial void ModeUnspecified(ILogger logger, string hook);

    private void Warn(IEnumerable<HookWork> work, Action<ILogger, string, string> write)
    {
        var entries = work.Select(item => (string.Join(" or ", item.Attribution.Hooks), item.Description));
        foreach (var (hook, description) in entries.Distinct())
        {
            write(Logger, hook, description);
        }
    }
}
