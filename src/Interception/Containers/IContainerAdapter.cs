namespace Interception;

/// <summary>
/// All that the core asks of a container, or of a scope that has registrations of its own. None of it constructs a
/// service. The adapter's other duty is to call <see cref="InterceptedContainer"/> as the container is built and as it
/// makes objects.
/// </summary>
internal interface IContainerAdapter
{
    /// <summary>
    /// What was registered here, in that order. It leaves out the parent's, and what the container makes up on demand.
    /// </summary>
    IReadOnlyList<Registration> Registrations { get; }

    /// <summary>
    /// The registration that would supply the service without a key. Null if the container cannot supply it.
    /// </summary>
    Registration? Find(Type service);

    /// <summary>Those that would supply a collection of the service.</summary>
    IEnumerable<Registration> FindAll(Type service);

    /// <summary>
    /// The one behind <see cref="IComponentSource.GetComponent"/>. Null if that would fail for want of a constructor.
    /// </summary>
    Registration? FindComponent(Type component);
}
