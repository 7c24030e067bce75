using System.Diagnostics.CodeAnalysis;
using System.Reflection;

namespace Interception;

/// <summary>One marker on one method, while the class is planned.</summary>
public sealed class MarkerContext
{
    private readonly ScannedMethod _method;
    private Requirement[] _requirements = [];
    private InterceptionProblem[] _warnings = [];
    private bool _skipsSelfCalls;
    private bool _tracksOutcome;

    internal MarkerContext(
        ScannedMethod method, MetadataEntry source, ParameterInfo? parameter, DeclaredResults results)
    {
        Results = results;
        _method = method;
        Source = source;
        Parameter = parameter;
    }

    /// <summary>The real class.</summary>
    public Type TargetType => _method.Class.Type;

    /// <summary>The method as it is written on the real class. A generic one is not closed yet.</summary>
    public MethodInfo Method => _method.Info;

    /// <summary>The property whose accessor <see cref="Method"/> is. Null for any other method.</summary>
    public PropertyInfo? Property => _method.Method.Property;

    /// <summary>How the method delivers its result.</summary>
    public MethodShape Shape => MethodShapes.ShapeOf(Method);

    /// <summary>The method's result with any task taken off, or <see cref="NoResult"/>.</summary>
    public Type ResultType => MethodShapes.ResultOf(Method);

    /// <summary>The effective attributes of the method and its class.</summary>
    public Metadata Metadata => _method.Metadata;

    /// <summary>Where the marker came from.</summary>
    public MetadataEntry Source { get; }

    /// <summary>The parameter that carries the marker, if one does.</summary>
    public ParameterInfo? Parameter { get; }

    /// <summary>
    /// Set it when the method must never run without this marker. If the marker cannot run, the container then throws,
    /// whatever <see cref="InterceptionOptions.OnProblem"/> and the rule say, and <see cref="NoInterceptAttribute"/>
    /// does not keep it away.
    /// </summary>
    public bool IsMandatory { get; set; }

    internal ScannedMethod Scanned => _method;

    internal DeclaredResults Results { get; }

    internal Step[] Steps { get; private set; } = [];

    internal (string Cause, string Fix)? Refusal { get; private set; }

    internal string? SkippedBecause { get; private set; }

    internal bool TracksSelfCalls { get; private set; }

    /// <summary>Runs <paramref name="interceptor"/> around the method, for every instance of the class.</summary>
    public void Use(IMethodInterceptor interceptor)
    {
        ArgumentNullException.ThrowIfNull(interceptor);
        Add(new Step(Source) { Shared = interceptor });
    }

    /// <summary>Runs an interceptor that the container builds when it makes the service.</summary>
    public void Use<[DynamicallyAccessedMembers(DynamicallyAccessedMemberTypes.PublicConstructors)] TInterceptor>()
        where TInterceptor : class, IMethodInterceptor => Add(new Step(Source) { Component = typeof(TInterceptor) });

    /// <summary>
    /// Has the container build a <typeparamref name="TComponent"/> in the same way, and runs an interceptor made of it.
    /// </summary>
    public void Use<[DynamicallyAccessedMembers(DynamicallyAccessedMemberTypes.PublicConstructors)] TComponent>(
        Func<TComponent, IMethodInterceptor> adapt)
        where TComponent : class
    {
        ArgumentNullException.ThrowIfNull(adapt);
        Add(new Step(Source) { Component = typeof(TComponent), Adapt = component => adapt((TComponent)component) });
    }

    /// <summary>Reports that the marker cannot run on this method.</summary>
    /// <param name="cause">Completes the sentence "The marker cannot run here: …", without a full stop.</param>
    /// <param name="fix">A sentence that says what to change.</param>
    public void Refuse(string cause, string fix)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(cause);
        ArgumentException.ThrowIfNullOrWhiteSpace(fix);
        Refusal ??= (cause, fix);
    }

    /// <summary>
    /// Refuses the method for what only the built container can tell, such as whether a named setting exists.
    /// </summary>
    /// <param name="condition">
    /// Is given the container's root services, at start-up or when the class turns up later.
    /// </param>
    /// <param name="cause">Completes the sentence "The marker cannot run here: …", without a full stop.</param>
    /// <param name="fix">A sentence that says what to change.</param>
    public void RefuseUnless(Func<IServiceProvider, bool> condition, string cause, string fix)
    {
        ArgumentNullException.ThrowIfNull(condition);
        ArgumentException.ThrowIfNullOrWhiteSpace(cause);
        ArgumentException.ThrowIfNullOrWhiteSpace(fix);
        var refusal = (cause, fix);
        Requirement requirement = new(services => condition(services) ? null : refusal, refusal, MaySkip: false);
        _requirements = [.. _requirements, requirement];
    }

    /// <summary>
    /// Reports that the marker cannot run on this method, where only the built container can tell whether and why.
    /// </summary>
    /// <param name="findObstacle">
    /// Is given the container's root services. Returns the words that <see cref="Refuse"/> takes, or null.
    /// </param>
    /// <remarks>
    /// Under a rule with <c>SkipUnsupported()</c> nothing is reported and the marker stays, so it has to let such calls
    /// through.
    /// </remarks>
    public void RefuseIf(Func<IServiceProvider, (string Cause, string Fix)?> findObstacle)
    {
        ArgumentNullException.ThrowIfNull(findObstacle);
        var ifItThrows = ("its check of the container failed", "Mend what throws.");
        _requirements = [.. _requirements, new(findObstacle, ifItThrows, MaySkip: true)];
    }

    /// <summary>
    /// Logs a warning about this method, once, at start-up. The marker still runs, and the container still builds.
    /// </summary>
    /// <param name="cause">Completes the sentence "The marker runs here, but …", without a full stop.</param>
    /// <param name="fix">A sentence that says what to change.</param>
    public void Warn(string cause, string fix)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(cause);
        ArgumentException.ThrowIfNullOrWhiteSpace(fix);
        var problem = new InterceptionProblem(
            ProblemIds.MarkerWarned, Names.Of(TargetType, Method), $"{Source} runs here, but {cause}.", fix);
        _warnings = [.. _warnings, problem.AsWarning()];
    }

    /// <summary>
    /// Logs a warning, once for the type, if the method's result looks like one that can fail and
    /// <see cref="InterceptionOptions.Results"/> does not declare it. Call it in a marker that does harm when it takes
    /// a failure for a success.
    /// </summary>
    public void WarnIfResultIsUndeclared()
    {
        if (Results.Find(ResultType) is null && ResultConventions.WarningFor(ResultType) is { } warning)
        {
            _warnings = [.. _warnings, warning];
        }
    }

    /// <summary>
    /// Leaves this method out, and has the plan say why. A marker that <see cref="IsMandatory"/> is refused instead.
    /// </summary>
    /// <param name="reason">Completes the sentence "The marker is left out because …", without a full stop.</param>
    public void Skip(string reason)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(reason);
        SkippedBecause ??= reason;
    }

    /// <summary>
    /// Runs the marker only on calls from outside the object: one for which <see cref="Invocation{T}.IsSelfCall"/> is
    /// true goes past it.
    /// </summary>
    public void SkipSelfCalls() => _skipsSelfCalls = TracksSelfCalls = true;

    /// <summary>
    /// Makes <see cref="Invocation{T}.IsSelfCall"/> work for this class, at the cost of one <see cref="AsyncLocal{T}"/>
    /// write a call.
    /// </summary>
    public void TrackSelfCalls() => TracksSelfCalls = true;

    /// <summary>
    /// Makes <see cref="Invocation{T}.OutcomeOf"/> and <see cref="Invocation{T}.SuppressedError"/> work for this
    /// marker.
    /// </summary>
    public void TrackOutcome() => _tracksOutcome = true;

    /// <summary>The steps, with the settings that may have been made after them.</summary>
    internal Step[] FinishedSteps() => Array.ConvertAll(Steps, step => step with
    {
        IsMandatory = IsMandatory,
        SkipsSelfCalls = _skipsSelfCalls,
        TracksOutcome = _tracksOutcome,
        Requirements = _requirements,
        Warnings = _warnings,
        Results = Results,
    });

    private void Add(Step step) => Steps = Steps is [] ? [step] : [.. Steps, step];
}
