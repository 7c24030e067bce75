namespace Interception.EntityFrameworkCore;

/// <summary>
/// The groups in which a save runs its Pre hooks, earliest first. All hooks of a stage have one
/// <see cref="FailedSave"/> mode.
/// </summary>
internal enum PreStage
{
    /// <summary>
    /// Hooks whose work stays. They come first, so that the snapshot and the savepoint for the others already hold that
    /// work.
    /// </summary>
    Keep,

    /// <summary>Hooks whose work is taken back if the save fails.</summary>
    Undo,

    /// <summary>Hooks that declare no mode.</summary>
    Unspecified,

    /// <summary>
    /// <see cref="FailedSave.Undo"/> hooks that are ordered after one of their entity's hooks with no mode.
    /// </summary>
    UndoAfterUnspecified,
}
