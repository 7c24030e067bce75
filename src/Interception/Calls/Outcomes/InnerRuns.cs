namespace Interception;

/// <summary>
/// How the inner steps of one call, and its method, have ended. It tells an outer step that a value stands in for an
/// error. A depth is a step's place in the chain, and the method comes after the last step.
/// </summary>
/// <remarks>
/// It keeps each run's task and looks at it when asked, so that watching adds no continuation and moves no work to
/// another thread.
/// </remarks>
internal sealed class InnerRuns
{
    private readonly List<Run> _runs = [];

    private enum Kind
    {
        /// <summary>The latest run of a step or of the method, or one of several that overlap.</summary>
        Latest,

        /// <summary>A step has answered in the method's place.</summary>
        Fallback,

        /// <summary>A step has proceeded again after an error.</summary>
        Repeated,
    }

    /// <summary>
    /// Forgets the earlier runs from this depth inwards, as a retry begins. Runs that overlap, as in hedging, are kept
    /// together.
    /// </summary>
    public void Restart(int depth)
    {
        lock (_runs)
        {
            if (_runs.Exists(run => run.Depth == depth && run.Task is { IsCompleted: false }))
            {
                return;
            }

            var repeater = depth - 1;
            var isFirstRepeat = !_runs.Exists(run => run.Depth == repeater && run.Kind == Kind.Repeated);
            if (isFirstRepeat && AnyErrorBelow(repeater) is { } error)
            {
                _runs.Add(new(Kind.Repeated, repeater, Task: null, error));
            }

            _runs.RemoveAll(run => run.Depth >= depth);
        }
    }

    public void AddTask(int depth, Task task) => Add(new(Kind.Latest, depth, task, Thrown: null));

    public void AddError(int depth, Exception error) => Add(new(Kind.Latest, depth, Task: null, error));

    /// <summary>
    /// Notes that the step at this depth has answered in the method's place, and for which error if it has one.
    /// </summary>
    public void AddFallback(int depth, Exception? error) => Add(new(Kind.Fallback, depth, Task: null, error));

    public bool HasFallbackBelow(int depth)
    {
        lock (_runs)
        {
            return _runs.Exists(run => run.Depth > depth && run.Kind == Kind.Fallback);
        }
    }

    /// <summary>
    /// The outermost error of the latest runs below this depth. Among runs that overlapped, one success outweighs the
    /// errors.
    /// </summary>
    public Exception? LatestErrorBelow(int depth) =>
        FindError(run => run.Depth > depth
            && (run.Kind == Kind.Fallback || (run.Kind == Kind.Latest && !HasSucceededAt(run.Depth))));

    /// <summary>An error below this depth, even one that a step there has got past by proceeding again.</summary>
    public Exception? AnyErrorBelow(int depth) => FindError(run => run.Depth > depth);

    private bool HasSucceededAt(int depth) =>
        _runs.Exists(run => run.Depth == depth && run.Task is { IsCompletedSuccessfully: true });

    private Exception? FindError(Func<Run, bool> counts)
    {
        lock (_runs)
        {
            Run? outermost = null;
            foreach (var run in _runs)
            {
                if (run.HasError && counts(run) && (outermost is null || run.Depth < outermost.Depth))
                {
                    outermost = run;
                }
            }

            return outermost?.Thrown ?? outermost?.Task!.Error();
        }
    }

    private void Add(Run run)
    {
        lock (_runs)
        {
            _runs.Add(run);
        }
    }

    private sealed record Run(Kind Kind, int Depth, Task? Task, Exception? Thrown)
    {
        public bool HasError => Thrown is not null || Task is { IsFaulted: true } or { IsCanceled: true };
    }
}
