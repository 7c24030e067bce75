namespace Interception.EntityFrameworkCore;

/// <summary>
/// Runs one context's Pre hooks that declare no <see cref="FailedSave"/> mode, and remembers their work from one failed
/// save to the next. A save whose hooks all declare a mode never calls <see cref="RunAsync"/>, so there is then nothing
/// to remember.
/// </summary>
internal interface IUnspecifiedHooks
{
    /// <summary>
    /// Runs the rounds of <see cref="PreStage.Unspecified"/> that are next, and records them in the phase's undo log.
    /// </summary>
    ValueTask RunAsync(PrePhase phase);

    /// <summary>Drops the work that is remembered from failed saves.</summary>
    void ForgetFailedSaves();

    /// <summary>Returns an action that restores the remembered work to what it is now.</summary>
    Action Checkpoint();
}
