using System.Diagnostics;
using Polly;

namespace Interception.Resilience;

/// <summary>
/// Runs the rest of one call's chain, any number of times, each as if the caller had just made the call.
/// </summary>
/// <remarks>
/// An attempt runs on a fork of the call. A fork would cut <c>ref</c> and <c>out</c> parameters off from the caller's
/// variables, so a method that has some runs on the call itself, and its arguments are put back before the next
/// attempt.
/// </remarks>
[StackTraceHidden]
internal sealed class Attempts<T>
{
    private readonly Invocation<T> _call;
    private readonly MarkedMethod _method;
    private readonly CallersContext _callersContext;
    private readonly object?[]? _originals;
    private bool _isRepeat;

    public Attempts(Invocation<T> call, MarkedMethod method)
    {
        Refusals.ThrowIfStream(call.Shape, method);
        _call = call;
        _method = method;
        CallersToken = call.CancellationToken;

        // A synchronous method needs no captured context: the core already runs it on its caller's thread.
        _callersContext = call.Shape == MethodShape.Synchronous ? default : CallersContext.Capture();
        _originals = method.HasRefOrOut
            ? Array.ConvertAll(method.ReadablePositions, call.Arguments.Get<object?>)
            : null;
    }

    public CancellationToken CallersToken { get; }

    /// <summary>Runs one attempt, in which the method gets <paramref name="token"/> if it takes one.</summary>
    public async ValueTask<Outcome<T>> RunAsync(CancellationToken token)
    {
        await _callersContext;
        try
        {
            var attempt = _originals is null ? Fork(token) : Reset(_originals, token);
            return Outcome.FromResult(await attempt.ProceedAsync().ConfigureAwait(false));
        }
        catch (Exception error)
        {
            return Outcome.FromException<T>(error);
        }
        finally
        {
            if (_originals is not null)
            {
                SetToken(CallersToken);
            }
        }
    }

    private Invocation<T> Fork(CancellationToken token) =>
        token == CallersToken || _method.TokenPosition is null ? _call.Fork() : _call.WithCancellationToken(token);

    private Invocation<T> Reset(object?[] originals, CancellationToken token)
    {
        if (_isRepeat)
        {
            foreach (var (position, value) in _method.ReadablePositions.Zip(originals))
            {
                _call.Arguments.Set(position, value);
            }
        }

        _isRepeat = true;
        SetToken(token);
        return _call;
    }

    private void SetToken(CancellationToken token)
    {
        if (_method.TokenPosition is { } position)
        {
            _call.Arguments.Set(position, token);
        }
    }
}
