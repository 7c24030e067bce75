namespace Interception.EntityFrameworkCore;

/// <summary>
/// A <see cref="PostAttribute"/> hook failed after its entity had been saved. It is logged and given to each
/// <see cref="IErrorHandler"/>, never thrown from the save. <see cref="Exception.InnerException"/> is what the hook
/// threw.
/// </summary>
public sealed class PostHookException : Exception
{
    internal PostHookException(string hook, object entity, EntityEvent happened, Exception error)
        : base(
            $"The save succeeded, but the [Post] hook {hook} then failed for the {happened} "
            + $"of a {Names.Short(entity.GetType())}: {error.Message}",
            error)
    {
        Entity = entity;
        Event = happened;
    }

    /// <summary>The entity that was saved.</summary>
    public object Entity { get; }

    /// <summary>What the save did to it.</summary>
    public EntityEvent Event { get; }
}
