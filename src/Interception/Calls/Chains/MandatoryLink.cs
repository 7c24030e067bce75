using System.Diagnostics;

namespace Interception;

/// <summary>
/// Stands before a guard or another mandatory step, and tells each <see cref="CallObserver"/> that it is about to run.
/// </summary>
[StackTraceHidden]
internal sealed class MandatoryLink<T>(StepLink<T> step) : Link<T>
{
    private readonly GuardAsked _report = new(step.Step.Source, step.Chain.Plan.TargetType, step.Chain.Method);

    public override T Invoke(CallFrame frame)
    {
        CallObserver.Report(_report);
        return step.Invoke(frame);
    }

    protected override ValueTask<T> StartAsync(Invocation<T> call)
    {
        try
        {
            CallObserver.Report(_report);
        }
        catch (Exception error)
        {
            return new(TaskEndings.Failed<T>(error));
        }

        return step.InvokeAsync(call.Frame);
    }
}
