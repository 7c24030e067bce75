namespace Interception.EntityFrameworkCore;

/// <summary>
/// Makes a registered class an event tracker: its <see cref="PreAttribute"/> and <see cref="PostAttribute"/> methods
/// run when a <typeparamref name="TEntity"/> is saved. It is resolved from the scope of the saving context.
/// </summary>
/// <typeparam name="TEntity">An entity, or a base class or interface of several.</typeparam>
[AttributeUsage(AttributeTargets.Class, AllowMultiple = true)]
public sealed class EventTrackerForAttribute<TEntity> : Attribute, ITrackerAttribute, IClassCheck
    where TEntity : class
{
    Type ITrackerAttribute.EntityType => typeof(TEntity);

    IEnumerable<InterceptionProblem> IClassCheck.Check(ClassMetadata metadata) => new TrackerReader(metadata).Problems;
}
