namespace Interception.EntityFrameworkCore;

/// <summary>
/// Runs a tracker's method before an entity is written. What it changes or adds is part of the same save, and if it
/// throws, nothing is written.
/// </summary>
/// <remarks>
/// The method is public and returns <c>void</c>, <see cref="Task"/> or <see cref="ValueTask"/>. It may take the entity,
/// an <see cref="EntityChange"/> and a <see cref="CancellationToken"/>, in any order.
/// </remarks>
/// <param name="events">The events to run for.</param>
[AttributeUsage(AttributeTargets.Method, AllowMultiple = true)]
public sealed class PreAttribute(EntityEvent events) : Attribute, IHookAttribute, IClassCheck
{
    /// <summary>The events to run for.</summary>
    public EntityEvent Events { get; } = events;

    /// <summary>
    /// The place among an entity's hooks: lower runs first. Ties go by the trackers' registration, then as written.
    /// Hooks with <see cref="FailedSave.Keep"/> run before all others.
    /// </summary>
    public int Order { get; set; }

    /// <summary>
    /// Whether a failed save takes the hook's work back or leaves it. Set it on every hook: without it the next save
    /// has to guess.
    /// </summary>
    public FailedSave OnFailedSave { get; set; }

    IEnumerable<InterceptionProblem> IClassCheck.Check(ClassMetadata metadata) => new TrackerReader(metadata).Problems;
}
