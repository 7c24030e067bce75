using System.Reflection;

namespace Interception;

/// <summary>One marker on one method, while the class is planned.</summary>
public sealed class MarkerContext
{
    private readonly ScannedMethod _method;

    internal MarkerContext(ScannedMethod method, MetadataEntry source, ParameterInfo? parameter)
    {
        _method = method;
        Source = source;
        Parameter = parameter;
    }

    /// <summary>The real class.</summary>
    public Type TargetType => _method.Class.Type;

    /// <summary>The method as it is written on the real class. A generic one is not closed yet.</summary>
    public MethodInfo Method => _method.Info;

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
    /// Set it when the method must never run without this marker. If the marker cannot hold, the container then throws,
    /// whatever <see cref="InterceptionOptions.OnProblem"/> and the rule say, and <see cref="NoInterceptAttribute"/> does not keep it away.
    /// </summary>
    public bool IsMandatory { get; set; }

    internal ScannedMethod Scanned => _method;

    internal Step[] Steps { get; private set; } = [];

    internal (string Cause, string Fix)? Refusal { get; private set; }

    internal bool TracksSelfCalls { get; private set; }

    /// <summary>Runs <paramref name="interceptor"/> around the method, for every instance of the class.</summary>
    public void Use(IMethodInterceptor interceptor)
    {
        ArgumentNullException.ThrowIfNull(interceptor);
        Add(new Step(Source) { Shared = interceptor });
    }

    /// <summary>Runs an interceptor that the container builds when it makes the service.</summary>
    public void Use<TInterceptor>()
        where TInterceptor : class, IMethodInterceptor => Add(new Step(Source) { Component = typeof(TInterceptor) });

    /// <summary>Has the container build a <typeparamref name="TComponent"/> in the same way, and runs an interceptor made of it.</summary>
    public void Use<TComponent>(Func<TComponent, IMethodInterceptor> adapt)
        where TComponent : class
    {
        ArgumentNullException.ThrowIfNull(adapt);
        Add(new Step(Source) { Component = typeof(TComponent), Adapt = component => adapt((TComponent)component) });
    }

    /// <summary>Reports that the marker cannot hold on this method.</summary>
    /// <param name="cause">Completes the sentence "The marker cannot hold here: …", without a full stop.</param>
    /// <param name="fix">A sentence that says what to change.</param>
    public void Refuse(string cause, string fix)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(cause);
        ArgumentException.ThrowIfNullOrWhiteSpace(fix);
        Refusal ??= (cause, fix);
    }

    /// <summary>Makes <see cref="Invocation{T}.IsSelfCall"/> work for this class, at the cost of one <see cref="AsyncLocal{T}"/> write a call.</summary>
    public void TrackSelfCalls() => TracksSelfCalls = true;

    private void Add(Step step) => Steps = Steps is [] ? [step] : [.. Steps, step];
}
