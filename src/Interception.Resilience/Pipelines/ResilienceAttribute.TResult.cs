namespace Interception.Resilience;

/// <summary>
/// Runs a method in a named Polly pipeline that has a result type. Only such a pipeline can hedge or fall back. In all
/// else it is like <see cref="ResilienceAttribute"/>.
/// </summary>
/// <typeparam name="TResult">The pipeline's result type, which is the method's with any task taken off.</typeparam>
[AttributeUsage(AttributeTargets.Class | AttributeTargets.Interface | AttributeTargets.Method)]
[Configurable]
public sealed class ResilienceAttribute<TResult> : MarkerAttribute
{
    /// <summary>Uses the pipeline of that name and result type.</summary>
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
        if (context.ResultType != typeof(TResult))
        {
            context.RefuseMethod(
                $"the method's result is not of the pipeline's type, {typeof(TResult)}",
                "Use a pipeline of its own type or of none");
        }

        var use = PipelineUse.Configure(context, Name, isTyped: true);
        context.RefuseUnless(
            services => PipelineServices.ProviderIn(services)?.TryGetPipeline<TResult>(use.Name, out _) is true,
            $"there is no pipeline named \"{Name}\" for {typeof(TResult)}",
            $"Register it with AddResiliencePipeline<string, TResult>(\"{Name}\", ...). "
                + $"If it has no result type, use [Resilience(\"{Name}\")].");
    }
}
