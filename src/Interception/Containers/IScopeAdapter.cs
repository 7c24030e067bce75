namespace Interception;

/// <summary>
/// One scope of a container with interception. An adapter registers it as this and as <see cref="IInterceptionScope"/>.
/// </summary>
internal interface IScopeAdapter : IServiceProvider, IComponentSource, IProxyConnector, IEndingScope
{
    /// <summary>The nearest container, or scope with registrations of its own.</summary>
    InterceptedContainer Container { get; }

    /// <summary>Whether it is the container itself.</summary>
    bool IsRoot { get; }

    /// <summary>The container's own scope.</summary>
    IScopeAdapter Root { get; }

    bool HasEnded { get; }

    /// <summary>The key under which the object that is being made was asked for, if it was by one.</summary>
    object? ServiceKey { get; }

    /// <summary>Null if the services are not those of a container with interception.</summary>
    static IScopeAdapter? Of(IServiceProvider services) =>
        services as IScopeAdapter ?? services.GetService(typeof(IScopeAdapter)) as IScopeAdapter;

    /// <summary>Whether the other scope is this one, or lies within it.</summary>
    bool Encloses(IScopeAdapter other);

    void IProxyConnector.Connect(object proxy, object target) => Container.SelfAttaching.Attach(proxy, target, this);
}
