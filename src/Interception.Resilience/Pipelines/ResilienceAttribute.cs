namespace Interception.Resilience;

/// <summary>
/// Runs a method in the Polly pipeline that <c>AddResiliencePipeline</c> has registered under a name. All methods that
/// name it share its breaker and its limiter. A name that is not registered is a problem at start-up.
/// </summary>
/// <remarks>On a class, a call that the object makes on itself does not enter the pipeline a second time.</remarks>
[AttributeUsage(AttributeTargets.Class | AttributeTargets.Interface | AttributeTargets.Method)]
[Configurable]
public sealed class ResilienceAttribute : MarkerAttribute
{
    /// <summary>Uses the pipeline of that name which has no result type.</summary>
    public ResilienceAttribute(string name)
    {
        Name = name;
        Order = MarkerOrder.Resilience;
    }

    /// <summary>The pipeline's key.</summary>
    public string Name { get; }

    /// <inheritdoc/>
    protected override void Configure(MarkerContext context)
    {
        var use = PipelineUse.Configure(context, Name, isTyped: false);
        context.RefuseUnless(
            services => PipelineServices.ProviderIn(services)?.TryGetPipeline(use.Name, out _) is true,
            $"there is no pipeline named \"{Name}\"",
            $"Register it with AddResiliencePipeline(\"{Name}\", ...). "
                + $"If it has a result type, name that: [Resilience<TResult>(\"{Name}\")].");
    }
}
