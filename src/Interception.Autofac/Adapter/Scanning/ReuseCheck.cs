using System.Collections.Immutable;
using Autofac;
using Autofac.Core;
using Autofac.Core.Registration;
using Autofac.Core.Resolving.Pipeline;

namespace Interception.Autofac;

/// <summary>
/// Reports the markers that a registry cannot add, because it has been given something that is finished already: a
/// built registration, an activator that is in use, or the type of a proxy.
/// </summary>
internal sealed class ReuseCheck(RegistryScan scan)
{
    private const string RegisterAnew = "Register the class anew instead of copying the registration";

    private static readonly Obstacle Built =
        FinishedObjects.Because(
            "the registration's pipeline was already built, by another container or scope, "
            + "when it was added to this one",
            RegisterAnew);

    private static readonly Obstacle Shared =
        FinishedObjects.Because(
            "the registration shares its activator with one that has other services or other rules", RegisterAnew);

    private readonly List<(Type Type, Planner? BuiltWith, Obstacle Obstacle)> _declared = [];
    private ImmutableHashSet<ComponentRegistration> _built = [];

    /// <summary>
    /// The problems that are known at build. The classes are looked at only now, when the rules are complete.
    /// </summary>
    public IEnumerable<InterceptionProblem> Problems =>
        _declared.SelectMany(declared =>
            scan.Container.Planner.Unmet(
                declared.Type, declared.BuiltWith?.MetadataOf(declared.Type), declared.Obstacle));

    /// <summary>
    /// Checks the declared class of a registration whose pipeline is built, and each object, since a lambda's may be of
    /// any class.
    /// </summary>
    public void AddBuilt(IComponentRegistration registration, bool isLate)
    {
        if (AutofacInternals.Unwrap(registration) is ComponentRegistration built)
        {
            ImmutableInterlocked.Update(ref _built, static (known, added) => known.Add(added), built);
            ReusedPipeline.Install(built, VerifyProduct);
        }

        if (!isLate && ProxyType.Find(registration.Activator.LimitType) is null)
        {
            _declared.Add((registration.Activator.LimitType, scan.Seen.SetupOf(registration)?.Planner, Built));
        }
    }

    public void AddSharedActivator(Type type, IResolvePipelineBuilder pipeline, bool isLate) =>
        Refuse(type, Shared, pipeline, isLate);

    public void AddProxyType(ProxyType proxy, IResolvePipelineBuilder pipeline, bool isLate) =>
        Refuse(proxy.RealType, FinishedObjects.MadeFromProxyType, pipeline, isLate);

    // The registry that built the pipeline has nothing to check. The nearest one that was given it afterwards has.
    private static void VerifyProduct(ComponentRegistration registration, ResolveRequestContext context)
    {
        var owner = RegistryScan.Find(context.ActivationScope.ComponentRegistry);
        while (owner is not null && !owner.Reuse._built.Contains(registration))
        {
            owner = owner.Parent;
        }

        if (owner?.Container.FinishedObjects is { } finished
            && context.Instance is { } instance
            && !finished.VerifyIfIntercepted(instance, new AutofacScope(context.ActivationScope)))
        {
            finished.Verify(Proxy.GetOriginalType(CastleProxies.Innermost(instance).GetType()), null, Built);
        }
    }

    private void Refuse(Type real, Obstacle obstacle, IResolvePipelineBuilder pipeline, bool isLate)
    {
        if (!isLate)
        {
            _declared.Add((real, null, obstacle));
            return;
        }

        pipeline.Use(nameof(ReuseCheck), PipelinePhase.RegistrationPipelineStart, (context, next) =>
        {
            scan.Container.FinishedObjects.Verify(real, null, obstacle);
            next(context);
        });
    }
}
