using System.Diagnostics;
using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using Autofac.Core;
using Autofac.Core.Activators.Reflection;
using Autofac.Core.Resolving.Pipeline;

namespace Interception.Autofac;

/// <summary>
/// Has a registration's own activator construct the subclass proxy. Autofac still chooses the constructor, binds its
/// parameters, injects properties and words the errors, all for the real class; only the last <c>new</c> differs.
/// </summary>
internal sealed class SubclassActivation : IResolveMiddleware
{
    /// <summary>After Autofac's last phase, and so directly after the activator: before events, start-up and disposal tracking.</summary>
    public const PipelinePhase Innermost = PipelinePhase.Activation + 1;

    private readonly Lazy<ProxyBinding> _binding;
    private readonly ProxyConstructor[] _constructors;

    [SuppressMessage("Style", "IDE0052", Justification = "It keeps Autofac's weakly held cache alive.")]
    private object? _injection;
    private bool _isShared;

    public SubclassActivation(ReflectionActivator activator, ServicePlan plan, Lazy<ProxyBinding> binding)
    {
        Plan = plan;
        _binding = binding;
        var finder = activator.ConstructorFinder;
        _constructors = Array.ConvertAll(finder.FindConstructors(activator.LimitType), real => new ProxyConstructor(real));
        Offer();

        // Autofac's messages name a finder unless it is of the default kind.
        AutofacInternals.SetFinder(activator, finder is DefaultConstructorFinder ? new DefaultFinder(this) : new CustomFinder(this, finder));
    }

    private interface IFinder
    {
        SubclassActivation Owner { get; }
    }

    public PipelinePhase Phase => Innermost;

    public ServicePlan Plan { get; }

    /// <summary>The activation that an earlier registration has given the activator, made ready for one more. Null if it has none.</summary>
    public static SubclassActivation? Share(ReflectionActivator activator)
    {
        if (activator.ConstructorFinder is not IFinder { Owner: var earlier })
        {
            return null;
        }

        lock (earlier._constructors)
        {
            earlier._isShared = true;
            earlier.Offer();
        }

        return earlier;
    }

    /// <summary>Takes the constructors out of Autofac's process-wide cache, once its activator has fetched them. A shared one may fetch them at any time.</summary>
    public void Release()
    {
        lock (_constructors)
        {
            Array.ForEach(_isShared ? [] : _constructors, constructor => AutofacInternals.Constructors.TryRemove(constructor, out _));
        }
    }

    public void Execute(ResolveRequestContext context, Action<ResolveRequestContext> next)
    {
        // Autofac's events fire only if the last phase reached is its own last one.
        context.PhaseReached = PipelinePhase.Activation;
        var binding = _binding.Value;
        if (binding.Plan.Proxy == ProxyKind.Subclass)
        {
            Attach(binding, context);
        }

        next(context);
        context.PhaseReached = PipelinePhase.Activation;
    }

    public override string ToString() => nameof(SubclassActivation);

    // Weakly, since the entry of a closed generic that is never activated stays in Autofac's cache. The pipeline holds the activation.
    private static Func<object?[], object> OnFirstUse(WeakReference<SubclassActivation> activation, ConstructorInfo real)
    {
        Func<object?[], object>? construct = null;
        return arguments => (construct ??= activation.TryGetTarget(out var alive) ? alive.Compile(real) : throw new UnreachableException())(arguments);
    }

    private static void Attach(ProxyBinding binding, ResolveRequestContext context)
    {
        try
        {
            binding.Attach(context.Instance!, context);
        }
        catch when (context.Registration.Ownership == InstanceOwnership.OwnedByLifetimeScope)
        {
            // An interceptor could not be built, and Autofac has not yet been given the object to dispose.
            if (context.Instance is IDisposable disposable)
            {
                context.ActivationScope.Disposer.AddInstanceForDisposal(disposable);
            }
            else if (context.Instance is IAsyncDisposable asyncDisposable)
            {
                context.ActivationScope.Disposer.AddInstanceForAsyncDisposal(asyncDisposable);
            }

            throw;
        }
    }

    private void Offer()
    {
        var cache = AutofacInternals.Constructors;
        Array.ForEach(_constructors, constructor => cache.TryAdd(constructor, OnFirstUse(new(this), constructor.Real)));
    }

    private Func<object?[], object> Compile(ConstructorInfo real)
    {
        Release();
        var binding = _binding.Value;
        var constructor = binding.Plan.Proxy == ProxyKind.Subclass ? binding.Factory.ConstructorFor(real) : real;
        _injection = AutofacInternals.InjectAsInto(real.DeclaringType!, constructor.DeclaringType!);
        Func<object?[], object>? compiled;
        do
        {
            _ = new ConstructorBinder(constructor);
        }
        while (!AutofacInternals.Constructors.TryGetValue(constructor, out compiled));

        return compiled;
    }

    private sealed class DefaultFinder(SubclassActivation owner) : DefaultConstructorFinder, IConstructorFinder, IFinder
    {
        public SubclassActivation Owner => owner;

        ConstructorInfo[] IConstructorFinder.FindConstructors(Type targetType) => owner._constructors;

        public override string? ToString() => typeof(DefaultConstructorFinder).FullName;
    }

    private sealed class CustomFinder(SubclassActivation owner, IConstructorFinder original) : IConstructorFinder, IFinder
    {
        public SubclassActivation Owner => owner;

        public ConstructorInfo[] FindConstructors(Type targetType) => owner._constructors;

        public override string? ToString() => original.ToString();
    }
}
