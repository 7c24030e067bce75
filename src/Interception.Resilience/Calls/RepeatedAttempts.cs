using System.Diagnostics;
using Microsoft.Extensions.Logging;
using Polly;

namespace Interception.Resilience;

/// <summary>
/// Runs the attempts of a marker that may repeat a call. Before a repeat it rewinds the streams among the arguments. It
/// warns if the earlier attempt left something behind: a stream that cannot be rewound, or a failed save that no
/// transaction rolled back.
/// </summary>
[StackTraceHidden]
internal sealed class RepeatedAttempts<T>(Invocation<T> call, MarkedMethod method, ILoggerFactory? logs)
{
    private readonly Attempts<T> _attempts = new(call, method);
    private readonly StreamArgument[] _streams = method.StreamsIn(call.Arguments);
    private volatile Exception? _errorNotRolledBack;
    private int _started;
    private int _running;

    public CancellationToken CallersToken => _attempts.CallersToken;

    /// <summary>Runs one attempt, in which the method gets <paramref name="token"/> if it takes one.</summary>
    public async ValueTask<(Outcome<T> Outcome, AttemptEnding Ending)> RunAsync(CancellationToken token)
    {
        var overlaps = Interlocked.Increment(ref _running) > 1;
        if (Interlocked.Increment(ref _started) > 1)
        {
            PrepareRepeat(overlaps);
        }

        using var commits = CommitWatch.Begin();
        var outcome = await _attempts.RunAsync(token).ConfigureAwait(false);
        Interlocked.Decrement(ref _running);

        var error = outcome.Exception ?? call.SuppressedError;
        _errorNotRolledBack = commits.HasRolledBack ? null : error;
        return (outcome, new(error, HasThrown: outcome.Exception is not null, commits));
    }

    /// <summary>Warns of a stream that no repeat could rewind, without waiting for a call that fails.</summary>
    public void WarnOfForwardOnlyStreams()
    {
        if (Array.Find(_streams, stream => !stream.CanRewind) is { } forwardOnly)
        {
            WarnOf(forwardOnly);
        }
    }

    private void PrepareRepeat(bool overlaps)
    {
        foreach (var stream in _streams)
        {
            // A hedged attempt would move the stream under the one that is still using it.
            if (overlaps || !stream.TryRewind())
            {
                WarnOf(stream);
            }
        }

        if (_errorNotRolledBack is { } error && error.IsFailedSave())
        {
            method.WarnOnce(logs, ResilienceLog.NeedsTransaction, error.GetType().Name);
        }
    }

    private void WarnOf(StreamArgument stream) => method.WarnOnce(logs, ResilienceLog.CannotRewind, stream.Name);
}
