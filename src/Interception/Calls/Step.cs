namespace Interception;

/// <summary>One place in a method's chain, and where its interceptor comes from.</summary>
/// <param name="Source">The marker that put it there.</param>
internal sealed record Step(MetadataEntry Source)
{
    /// <summary>The interceptor, when one object serves every instance of the class.</summary>
    public IMethodInterceptor? Shared { get; init; }

    /// <summary>Otherwise, the class that the container builds for each instance.</summary>
    public Type? Component { get; init; }

    /// <summary>Makes an interceptor of the component, when it is not one itself.</summary>
    public Func<object, IMethodInterceptor>? Adapt { get; init; }

    /// <summary>The component's place in <see cref="Receiver.Components"/>.</summary>
    public int ComponentIndex { get; init; }

    /// <summary>The adapter's place in <see cref="Receiver.Components"/>.</summary>
    public int AdapterIndex { get; init; }

    /// <summary>Whether the container must fail rather than run the method without this step.</summary>
    public bool IsMandatory { get; init; }

    /// <summary>Whether the object's calls on itself go past it.</summary>
    public bool SkipsSelfCalls { get; init; }

    /// <summary>What its marker needs of the built container.</summary>
    public Requirement[] Requirements { get; init; } = [];

    /// <summary>What its marker has to tell at start-up, although it runs.</summary>
    public InterceptionProblem[] Warnings { get; init; } = [];

    /// <summary>Whether its interceptor asks how the call has ended.</summary>
    public bool TracksOutcome { get; init; }

    /// <summary>The result types of the container that has planned it.</summary>
    public DeclaredResults Results { get; init; } = DeclaredResults.None;

    /// <summary>Whether its rule has agreed to leave out the methods on which it cannot run.</summary>
    public bool MayBeSkipped => !IsMandatory && Source.Site.Rule is { SkipsUnsupported: true };

    /// <summary>
    /// Whether it comes from a class, an interface or a rule, and was not written for this one method.
    /// </summary>
    public bool CoversManyMethods => Source.Level == MetadataLevel.Class || Source.Origin == MetadataOrigin.Rule;

    /// <summary>A step that only names a marker in a problem, where no method has been planned with it.</summary>
    public static Step Unplanned(MetadataEntry marker, ClassMetadata metadata) =>
        new(marker) { IsMandatory = Mandatory.IsIn(metadata, marker) };

    public IMethodInterceptor InterceptorFor(Receiver receiver)
    {
        if (Shared is not null)
        {
            return Shared;
        }

        var source = (IComponentSource)receiver.Services;
        var component = receiver.Components[ComponentIndex] ??= source.GetComponent(Component!);
        return (IMethodInterceptor)(Adapt is null ? component : receiver.Components[AdapterIndex] ??= Adapt(component));
    }
}
