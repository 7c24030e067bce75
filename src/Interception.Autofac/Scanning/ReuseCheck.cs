using System.Collections.Immutable;
using System.Runtime.CompilerServices;
using Autofac;
using Autofac.Core;
using Autofac.Core.Registration;
using Autofac.Core.Resolving.Pipeline;

namespace Interception.Autofac;

/// <summary>
/// Reports the markers that a registry cannot add, because it has been given something that is finished already: a built
/// registration, an activator that is in use, an intercepted object, or the type of one.
/// </summary>
internal sealed class ReuseCheck(RegistryScan scan)
{
    private const string RegisterAnew = "Register the class anew instead of copying the registration";

    private static readonly Obstacle Built = Because("the registration's pipeline was already built, by another container or scope, when it was added to this one", RegisterAnew);
    private static readonly Obstacle Shared = Because("the registration shares its activator with one that has other services or other rules", RegisterAnew);

    private static readonly Obstacle Intercepted = Because(
        "the object is intercepted already, by a container or scope that has no such rule",
        "Add the rule where the object is made, or register the class itself here");

    private static readonly Obstacle FromProxyType = Because(
        "the type of a proxy is constructed in place of the class",
        "Pass the type through Proxy.GetOriginalType, and in a scan leave out each assembly that IsDynamic");

    private readonly List<(Type Type, Planner? BuiltWith, Obstacle Obstacle)> _declared = [];
    private ImmutableHashSet<ComponentRegistration> _built = [];
    private ConditionalWeakTable<object, object?>? _passed;

    /// <summary>The problems that are known at build. The classes are looked at only now, when the rules are complete.</summary>
    public IEnumerable<InterceptionProblem> Problems =>
        _declared.SelectMany(declared => scan.Setup.Planner.Unmet(declared.Type, declared.BuiltWith?.MetadataOf(declared.Type), declared.Obstacle));

    /// <summary>Checks the declared class of a registration whose pipeline is built, and each object, since a lambda's may be of any class.</summary>
    public void AddBuilt(IComponentRegistration registration, bool isLate)
    {
        if (AutofacInternals.Unwrap(registration) is ComponentRegistration built)
        {
            ImmutableInterlocked.Update(ref _built, static (known, added) => known.Add(added), built);
            ReusedPipeline.Install(built, VerifyProduct);
        }

        if (!isLate && ProxyType.Find(registration.Activator.LimitType) is null)
        {
            _declared.Add((registration.Activator.LimitType, scan.Setup.Seen.SetupOf(registration)?.Planner, Built));
        }
    }

    public void AddSharedActivator(Type type, IResolvePipelineBuilder pipeline, bool isLate) => Refuse(type, Shared, pipeline, isLate);

    public void AddProxyType(ProxyType proxy, IResolvePipelineBuilder pipeline, bool isLate) => Refuse(proxy.RealType, FromProxyType, pipeline, isLate);

    /// <summary>Whether the object is one of the library's proxies. One that lacks a marker is logged, or fails the resolve.</summary>
    public bool VerifyIfProxy(object instance)
    {
        var innermost = CastleProxies.Innermost(instance);
        if (ProxyType.Find(innermost.GetType()) is not { } proxy)
        {
            return false;
        }

        // It has no receiver while its constructor runs.
        if (proxy.ReceiverField.GetValue(innermost) is Receiver receiver)
        {
            Verify(proxy.RealType, receiver.Class, receiver.Class is null ? FromProxyType : Intercepted);
        }

        return true;
    }

    private static Obstacle Because(string cause, string fix) => new(ProblemIds.NeverReached, cause, fix) { OffersOptOut = false };

    // The registry that built the pipeline has nothing to check. The nearest one that was given it afterwards has.
    private static void VerifyProduct(ComponentRegistration registration, ResolveRequestContext context)
    {
        var owner = RegistryScan.Find(context.ActivationScope.ComponentRegistry);
        while (owner is not null && !owner.Reuse._built.Contains(registration))
        {
            owner = owner.Parent;
        }

        if (owner is not null && context.Instance is { } instance && !owner.Reuse.VerifyIfProxy(instance))
        {
            owner.Reuse.Verify(Proxy.GetOriginalType(CastleProxies.Innermost(instance).GetType()), null, Built);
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
            Verify(real, null, obstacle);
            next(context);
        });
    }

    private void Verify(Type real, ClassMetadata? inForce, Obstacle obstacle)
    {
        var passed = LazyInitializer.EnsureInitialized(ref _passed);
        var key = inForce ?? (object)real;
        if (!passed.TryGetValue(key, out _))
        {
            scan.WarnOrThrow(scan.Setup.Planner.Unmet(real, inForce, obstacle));
            passed.TryAdd(key, null);
        }
    }
}
