using System.Diagnostics;
using System.Reflection;

namespace Interception;

/// <summary>
/// One call, as one interceptor sees it. The interceptor may proceed late, never, again, or twice at once.
/// </summary>
/// <typeparam name="T">The method's result with any task taken off, or <see cref="NoResult"/>.</typeparam>
[StackTraceHidden]
public readonly struct Invocation<T>
{
    // Two references, so that it is passed in registers.
    private readonly StepLink<T> _link;
    private readonly CallFrame _frame;

    internal Invocation(StepLink<T> link, CallFrame frame)
    {
        _link = link;
        _frame = frame;
    }

    /// <summary>The method as it is written on the real class, closed if it is generic.</summary>
    public MethodInfo Method => _link.Chain.Method;

    /// <summary>The property whose accessor <see cref="Method"/> is. Null for any other method.</summary>
    public PropertyInfo? Property => Plan.Scanned.Method.Property;

    /// <summary>How the method delivers its result.</summary>
    public MethodShape Shape => _link.Chain.Shape;

    /// <summary>The real class, never a proxy type.</summary>
    public Type TargetType => _link.Chain.Plan.TargetType;

    /// <summary>The object whose method is called.</summary>
    public object Target => _frame.Receiver.Target;

    /// <summary>The arguments, to read or replace.</summary>
    public Arguments Arguments =>
        new(_link.Chain.Parameters, _frame, Metadata, hasVariables: _link.Chain.Variables is not null);

    /// <summary>
    /// The argument of the method's last <see cref="System.Threading.CancellationToken"/> parameter, or none if it has
    /// no such parameter.
    /// </summary>
    public CancellationToken CancellationToken =>
        _link.Chain.TokenIndex is >= 0 and var index ? (CancellationToken)_frame.GetArgument(index)! : default;

    /// <summary>The effective attributes of the method and its class.</summary>
    public Metadata Metadata => _link.Chain.Plan.Metadata;

    /// <summary>The scope that owns the target.</summary>
    public IServiceProvider Services => _frame.Receiver.Services;

    /// <summary>
    /// Tells apart the objects of one class that different registrations or service keys supply, as a cache has to.
    /// Processes with the same registrations give the same text. It is empty for an object that no registration makes.
    /// Do not parse it: it may change between versions. On Microsoft's container, a class's registrations by type that
    /// have no key count as one.
    /// </summary>
    public string RegistrationId => _frame.Receiver.Identity?.Id ?? "";

    /// <summary>
    /// Whether a public method of the same object is running further up. Always false unless a marker of the class has
    /// asked for <c>MarkerContext.TrackSelfCalls</c>.
    /// </summary>
    public bool IsSelfCall => SelfCallScope.IsInside(_frame.Receiver);

    /// <summary>
    /// The exception that an inner marker has answered with a value, once <see cref="ProceedAsync"/> has returned that
    /// value. It is the method's, or that of a marker further in. Null if there is none, or a later attempt has got
    /// past it.
    /// </summary>
    /// <exception cref="InvalidOperationException">
    /// The marker has not called <c>MarkerContext.TrackOutcome</c>.
    /// </exception>
    public Exception? SuppressedError => TrackedRuns?.LatestErrorBelow(_link.Depth);

    /// <summary>
    /// An exception that an inner marker has answered, or has got past by proceeding again, since this one last
    /// proceeded.
    /// </summary>
    internal Exception? FirstSuppressedError => TrackedRuns?.AnyErrorBelow(_link.Depth);

    internal CallFrame Frame => _frame;

    internal Receiver Receiver => _frame.Receiver;

    internal CallPlan Plan => _link.Chain.Plan;

    internal IMethodInterceptor Interceptor => _link.Step.InterceptorFor(_frame.Receiver);

    /// <summary>The call as the next step sees it. Null if the method comes next.</summary>
    internal Invocation<T>? NextStep =>
        ((_link.Next as WatchingLink<T>)?.Watched ?? _link.Next) is StepLink<T> next ? new(next, _frame) : null;

    internal DeclaredResults Results => _link.Step.Results;

    private InnerRuns? TrackedRuns => _link.Step.TracksOutcome
        ? _frame.NotesIfAny?.RunsIfAny
        : throw new InvalidOperationException(
            $"{_link.Step.Source} asks how a call of {Names.Of(TargetType, Method)} has ended, "
            + "which is tracked only on request. "
            + "Call context.TrackOutcome() in the marker's Configure.");

    /// <summary>The attribute that put this interceptor here, with its settings.</summary>
    /// <exception cref="InvalidOperationException">That attribute is not a <typeparamref name="TMarker"/>.</exception>
    public TMarker GetMarker<TMarker>() =>
        _link.Step.Source.Attribute is TMarker marker
            ? marker
            : throw new InvalidOperationException(
                $"This interceptor comes from {_link.Step.Source}, which is not a {Names.Short(typeof(TMarker))}. "
                + "Read other attributes from Metadata.");

    /// <summary>
    /// Runs the inner interceptors and the method. If the method is asynchronous, it blocks until the task is done.
    /// </summary>
    /// <remarks>A synchronous method runs on the thread that calls this.</remarks>
    /// <exception cref="InvalidOperationException">The method returns a stream.</exception>
    public T Proceed() => _link.Next.InvokeFromAnyStep(_frame);

    /// <summary>
    /// Runs the inner interceptors and the method. Every failure, however early, is delivered through the task.
    /// </summary>
    /// <remarks>
    /// A synchronous method runs on its caller's thread, also after an await, unless this is called inside
    /// <c>Task.Run</c>.
    /// </remarks>
    public ValueTask<T> ProceedAsync() => _link.ProceedAsync(_frame);

    /// <summary>
    /// How the call has ended, once <see cref="ProceedAsync"/> or <see cref="Proceed"/> has returned
    /// <paramref name="result"/>.
    /// </summary>
    /// <exception cref="InvalidOperationException">
    /// The marker has not called <c>MarkerContext.TrackOutcome</c>.
    /// </exception>
    public CallOutcome OutcomeOf(T result)
    {
        var runs = TrackedRuns;
        if (Results.IsFailure(result))
        {
            return CallOutcome.Failed;
        }

        var isStandIn = runs is not null
            && (runs.HasFallbackBelow(_link.Depth) || runs.LatestErrorBelow(_link.Depth) is not null);
        return isStandIn ? CallOutcome.Recovered : CallOutcome.Succeeded;
    }

    /// <summary>
    /// Whether <paramref name="result"/> is a declared failure that another attempt may get past, by its type's
    /// <c>isTransient</c>.
    /// </summary>
    public bool IsTransientFailure(T result) => Results.IsTransientFailure(result);

    /// <summary>
    /// Tells the outer markers that this one answers for a method that it could not run, as behind an open breaker.
    /// They then see <see cref="CallOutcome.Recovered"/>. A marker that answers in place of an exception need not call
    /// it.
    /// </summary>
    public void MarkAsFallback() => MarkAsFallbackFor(null);

    /// <summary>
    /// Gives this call a copy of the arguments, so that replacing one is not seen by outer interceptors, nor by a
    /// retry. What the method stores in <c>ref</c> and <c>out</c> parameters stays in the copy too.
    /// </summary>
    public Invocation<T> Fork()
    {
        var copy = _frame.Fork();
        _link.Chain.Variables?.Separate(copy);
        return With(copy);
    }

    /// <summary>
    /// A <see cref="Fork"/> in which the method gets <paramref name="token"/> in place of
    /// <see cref="CancellationToken"/>.
    /// </summary>
    /// <exception cref="InvalidOperationException">The method takes no token.</exception>
    public Invocation<T> WithCancellationToken(CancellationToken token)
    {
        if (_link.Chain.TokenIndex < 0)
        {
            throw new InvalidOperationException(
                $"{Names.Of(TargetType, Method)} takes no CancellationToken. Add that parameter, "
                + "or have the marker's Configure refuse or skip such methods.");
        }

        var copy = Fork();
        copy._frame.SetArgument(_link.Chain.TokenIndex, token);
        return copy;
    }

    /// <summary>
    /// A result as a short line of text, or <c>***</c> if it is or contains something <see cref="SensitiveAttribute"/>.
    /// Empty for no result.
    /// </summary>
    public string FormatResult(T result) => result is NoResult ? "" : LogText.Of(result, Metadata.ReturnValue);

    /// <summary>
    /// Takes <paramref name="returnValue"/> as if the method had returned it: a task is awaited, a stream is passed to
    /// the caller item by item, and null stands for the default.
    /// </summary>
    /// <exception cref="InvalidCastException">The method could not have returned it.</exception>
    public ValueTask<T> AnswerWithAsync(object? returnValue) => _link.Chain.Adopt(returnValue, _frame);

    /// <summary>
    /// For an interceptor's own <see cref="IMethodInterceptor.Intercept"/>: runs its
    /// <see cref="IMethodInterceptor.InterceptAsync"/> and waits, as the default does. Here an await that keeps its
    /// context always goes on on the caller's thread, also if the caller has no context.
    /// </summary>
    /// <exception cref="InvalidOperationException">The method is not synchronous.</exception>
    public T InterceptOnCallersThread(IMethodInterceptor interceptor)
    {
        ArgumentNullException.ThrowIfNull(interceptor);
        return Shape == MethodShape.Synchronous
            ? CallersThread.Run(
                [StackTraceHidden] static (step, call) => step.InterceptAsync(call),
                interceptor,
                this,
                pinsAwaits: true)
            : throw new InvalidOperationException(
                $"{Names.Of(TargetType, Method)} is not synchronous, so no caller waits on a thread.");
    }

    /// <summary>Marks a fallback that stands in for an error which this step has not thrown.</summary>
    internal void MarkAsFallbackFor(Exception? error) => _frame.Notes.Runs.AddFallback(_link.Depth, error);

    /// <summary>
    /// What the rest of the chain returns when it is called as the method would be: a task, a stream or a value.
    /// </summary>
    internal object? ProceedUntyped() => _link.Chain.Run(_link.Next, _frame);

    /// <summary>Runs an asynchronous interceptor for a synchronous caller.</summary>
    internal T WaitFor(IMethodInterceptor interceptor) => Shape == MethodShape.Synchronous
        ? CallersThread.Run(
            [StackTraceHidden] static (interceptor, call) => interceptor.InterceptAsync(call), interceptor, this)
        : BlockingWait.Run(
            [StackTraceHidden] static (step) => step.interceptor.InterceptAsync(step.call), (interceptor, call: this));

    /// <summary>This step of the call, on a copy of its frame.</summary>
    internal Invocation<T> With(CallFrame copy) => new(_link, copy);
}
