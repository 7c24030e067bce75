namespace Interception.Resilience;

/// <summary>A named pipeline on one method.</summary>
internal sealed class PipelineUse(MarkedMethod method, string name, bool isTyped)
{
    public MarkedMethod Method => method;

    public string Name => name;

    public bool IsTyped => isTyped;

    /// <summary>Checks the method and installs the interceptor, for both the typed and the untyped attribute.</summary>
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
    /// Whether this call skips the pipeline because an outer call on the same object is already in it. Entered twice,
    /// the pipeline would multiply its retries, count one failure twice, and wait for a permit that it holds. A marker
    /// written on the method itself always enters, except when the method calls itself.
    /// </summary>
    public bool DefersTo(PipelineUse outer) =>
        outer == this || (!method.HasOwnMarker && outer.Name == name && outer.IsTyped == isTyped);
}
