namespace Interception.EntityFrameworkCore;

/// <summary>
/// Runs a tracker's method once after a successful save. If it throws, the save stands and the other hooks still run: a
/// <see cref="PostHookException"/> is logged and given to each <see cref="IErrorHandler"/>.
/// </summary>
/// <remarks>
/// The method is public and returns <c>void</c>, <see cref="Task"/> or <see cref="ValueTask"/>. It may take the entity,
/// an <see cref="EntityChange"/> and a <see cref="CancellationToken"/>, in any order.
/// </remarks>
/// <param name="events">The events to run for.</param>
[AttributeUsage(AttributeTargets.Method, AllowMultiple = true)]
public sealed class PostAttribute(EntityEvent events) : Attribute, IHookAttribute, IClassCheck
{
    /// <summary>The events to run for.</summary>
    public EntityEvent Events { get; } = events;

    /// <summary>
    /// The place among an entity's hooks: lower runs first. Ties go by the trackers' registration, then as written.
    /// </summary>
    public int Order { get; set; }

    IEnumerable<InterceptionProblem> IClassCheck.Check(ClassMetadata metadata) => new TrackerReader(metadata).Problems;
}
