namespace Interception.Resilience;

/// <summary>One call under <see cref="ResilienceAttribute"/>, as the calls that it makes can see it.</summary>
internal sealed class PipelineCall(PipelineUse use)
{
    private volatile Exception? _givenUp;

    public PipelineUse Use => use;

    /// <summary>Tells the decorators around this call, which the same marker on an interface covers, that the pipeline has had this error.</summary>
    public void GiveUp(Exception error)
    {
        foreach (var outer in RunningCall<PipelineCall>.All.Where(call => call != this && call.Use.Method.SharesInterfaceMarkerWith(use.Method)))
        {
            outer._givenUp = error;
        }
    }

    /// <summary>Whether a decorated object has already been through the pipeline with this error.</summary>
    public bool IsGivenUp(Exception error) => _givenUp is { } givenUp && error.WithCauses().Contains(givenUp);
}
