namespace Interception.Resilience;

/// <summary>A named pipeline on one method.</summary>
internal sealed class PipelineUse(MarkedMethod method, string name, bool isTyped)
{
    public MarkedMethod Method => method;

    public string Name => name;

    public bool IsTyped => isTyped;

    /// <summary>What the two attributes have in common.</summary>
    public static PipelineUse Configure(MarkerContext context, string name, bool isTyped)
    {
        if (string.IsNullOrWhiteSpace(name))
        {
            context.Refuse("it names no pipeline", "Give it the name that you pass to AddResiliencePipeline.");
        }

        context.RefuseDeferredWork();
        context.RefuseUnrestorableArguments();
        context.TrackOutcome();
        var use = new PipelineUse(new MarkedMethod(context), name, isTyped);
        context.Use<PipelineServices>(services => new PipelineInterceptor(use, services));
        return use;
    }

    /// <summary>
    /// Whether the pipeline is left to a call of the same object further up. Entered twice, it would multiply its retries, count one
    /// failure twice, and wait for a permit that it holds. A marker that was written for the method holds, except in its own recursion.
    /// </summary>
    public bool StandsBackFor(PipelineUse outer) => outer == this || (!method.HasOwnMarker && outer.Name == name && outer.IsTyped == isTyped);
}
