namespace Interception.Resilience;

/// <summary>One call under <see cref="ResilienceAttribute"/>, as the calls that it makes can see it.</summary>
internal sealed class PipelineCall(PipelineUse use)
{
    private volatile Exception? _givenUp;

    public PipelineUse Use => use;

    /// <summary>
    /// Records that the pipeline has finally failed with this error. Decorators around this call that get the same
    /// marker from an interface then do not repeat it.
    /// </summary>
    public void GiveUp(Exception error)
    {
        var decorators = RunningCall<PipelineCall>.All
            .Where(call => call != this && call.Use.Method.SharesInterfaceMarkerWith(use.Method));
        foreach (var outer in decorators)
        {
            outer._givenUp = error;
        }
    }

    /// <summary>Whether a decorated object has already been through the pipeline with this error.</summary>
    public bool IsGivenUp(Exception error) => _givenUp is { } givenUp && error.WithCauses().Contains(givenUp);
}
