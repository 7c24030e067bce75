using System.Diagnostics;
using System.Reflection;

namespace Interception;

/// <summary>What the chains of both kinds of stream share.</summary>
/// <typeparam name="TStream">The type that the streams are read as.</typeparam>
[StackTraceHidden]
internal abstract class StreamChain<TStream>(CallPlan plan, MethodInfo method, Delegate body)
    : DeferredChain<NoResult>(plan, method)
{
    private readonly Func<CallFrame, object?> _body = Bind<object?>(method, body);

    public override ValueTask<NoResult> Adopt(object? returned, CallFrame frame) => returned switch
    {
        null => default,
        TStream => frame.Notes.Stream!.Play(returned),
        _ => throw CannotAdopt(returned),
    };

    protected sealed override ValueTask<NoResult> Start(CallFrame frame) =>
        TryCall(_body, frame, out var stream) is { } failure ? new(failure) : Adopt(stream, frame);
}
