using System.Runtime.CompilerServices;
using Autofac.Core;
using Autofac.Core.Resolving.Pipeline;

namespace Interception.Autofac;

/// <summary>
/// The registrations that have been hooked, in any of a container's scopes. Autofac may announce one twice, and the second
/// time in a wrapper, so they are found by their activator. Several can share that, but each has a pipeline of its own.
/// </summary>
internal sealed class SeenRegistrations
{
    private readonly ConditionalWeakTable<IInstanceActivator, Latest> _byActivator = [];
    private readonly ConditionalWeakTable<IResolvePipelineBuilder, object?> _pipelines = [];

    public bool Has(IComponentRegistration registration) => _byActivator.TryGetValue(registration.Activator, out var latest) && latest.Id == registration.Id;

    /// <summary>The pipeline of the last registration with this activator, or null.</summary>
    public IResolvePipelineBuilder? PipelineOf(IInstanceActivator activator) => _byActivator.TryGetValue(activator, out var latest) ? latest.Pipeline : null;

    /// <summary>False if the pipeline has been seen before.</summary>
    public bool Add(IComponentRegistration registration, IResolvePipelineBuilder pipeline)
    {
        _byActivator.AddOrUpdate(registration.Activator, new(registration.Id, pipeline));
        return _pipelines.TryAdd(pipeline, null);
    }

    private sealed record Latest(Guid Id, IResolvePipelineBuilder Pipeline);
}
