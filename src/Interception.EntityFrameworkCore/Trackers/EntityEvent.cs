namespace Interception.EntityFrameworkCore;

/// <summary>What a save does to an entity. Combine several with <c>|</c>.</summary>
[Flags]
public enum EntityEvent
{
    /// <summary>The entity is new.</summary>
    Insert = 1,

    /// <summary>The entity, or something that it owns, has changed.</summary>
    Update = 2,

    /// <summary><see cref="Insert"/> or <see cref="Update"/>.</summary>
    Save = Insert | Update,

    /// <summary>The entity is removed.</summary>
    Delete = 4,

    /// <summary>
    /// The entity is tracked, and this save does not write it, as with the root of a changed order line. Only a
    /// <see cref="PreAttribute"/> hook can take this event. Such a hook runs once for an entity in one save, also if it
    /// modifies the entity.
    /// </summary>
    Unchanged = 8,
}
