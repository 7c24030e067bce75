using System.Runtime.CompilerServices;
using Autofac.Core;
using Autofac.Core.Resolving.Pipeline;

namespace Interception.Autofac;

/// <summary>
/// The registrations that have been given middleware, in any of a container's scopes. Autofac may announce one twice,
/// and the second time in a wrapper. Several can share an activator and even an id, but each has a pipeline of its own.
/// </summary>
internal sealed class SeenRegistrations
{
    private readonly ConditionalWeakTable<IInstanceActivator, StrongBox<Seen[]>> _byActivator = [];

    /// <summary>The set-up under which the registration got its middleware, or null if it has none.</summary>
    public ContainerSetup? SetupOf(IComponentRegistration registration) =>
        Array.Find(Of(registration.Activator), seen => seen.Is(registration))?.Setup;

    /// <summary>One for each registration with this activator.</summary>
    public IEnumerable<IResolvePipelineBuilder> PipelinesOf(IInstanceActivator activator) =>
        Of(activator).Select(seen => seen.Pipeline).OfType<IResolvePipelineBuilder>();

    /// <summary>False if the pipeline has been seen before.</summary>
    public bool Add(IComponentRegistration registration, IResolvePipelineBuilder pipeline, ContainerSetup setup)
    {
        var list = _byActivator.GetOrAdd(registration.Activator, _ => new([]));
        lock (list)
        {
            var known = list.Value!;
            if (Array.Exists(known, seen => seen.Pipeline == pipeline))
            {
                return false;
            }

            list.Value =
                [.. Array.FindAll(known, seen => seen.Pipeline is not null), new(registration, pipeline, setup)];
            return true;
        }
    }

    private Seen[] Of(IInstanceActivator activator) =>
        _byActivator.TryGetValue(activator, out var list) ? list.Value! : [];

    // Weakly, since the activator may outlive the scope of a registration that has borrowed it.
    private sealed class Seen(
        IComponentRegistration registration, IResolvePipelineBuilder pipeline, ContainerSetup setup)
    {
        private readonly WeakReference<IComponentRegistration> _registration =
            new(AutofacInternals.Unwrap(registration));
        private readonly WeakReference<IResolvePipelineBuilder> _pipeline = new(pipeline);
        private readonly WeakReference<ContainerSetup> _setup = new(setup);

        public ContainerSetup? Setup => _setup.TryGetTarget(out var alive) ? alive : null;

        public IResolvePipelineBuilder? Pipeline => _pipeline.TryGetTarget(out var alive) ? alive : null;

        public bool Is(IComponentRegistration other) =>
            _registration.TryGetTarget(out var alive) && alive == AutofacInternals.Unwrap(other);
    }
}
