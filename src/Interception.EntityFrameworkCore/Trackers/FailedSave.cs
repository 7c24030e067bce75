namespace Interception.EntityFrameworkCore;

/// <summary>What becomes of a <see cref="PreAttribute"/> hook's work when the save fails.</summary>
public enum FailedSave
{
    /// <summary>
    /// The hook does not say. Its work is taken back, and the next save guesses which of it to put back, which can lose
    /// or double a row. The first failed save that takes back such a hook's work logs a warning.
    /// </summary>
    Unspecified = 0,

    /// <summary>
    /// What the hook did to the context, and its SQL in the transaction, is taken back. The next save runs it once, as
    /// if for the first time. This is for a hook that works from its entity, as one does that drains the entity's own
    /// events.
    /// </summary>
    Undo = 1,

    /// <summary>
    /// What the hook did stays in the context and in the transaction, as with a <c>SaveChangesInterceptor</c>. The next
    /// save runs it once more. This is for a hook that consumes something else, such as a service's queue. It runs
    /// before the hooks of the other modes, unless one of those has brought its entity into the save.
    /// </summary>
    Keep = 2,
}
