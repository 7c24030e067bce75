using System.Diagnostics;
using System.Runtime.CompilerServices;
using static Interception.WrittenPlans;

namespace Interception;

/// <summary>
/// Deals with a woven object that a container without interception has made. Its guarded methods throw, and its other
/// markers are a warning. Only what is written on the class can be known here, since rules belong to a container.
/// </summary>
internal static class MissingSetup
{
    private const string Fix =
        "Call builder.AddInterception() for Microsoft's container. For Autofac, "
        + "call builder.Host.UseInterception() or RegisterInterception(). "
        + $"For tests that want such objects plain, set the AppContext switch {PlainObjects.AllowSwitch}.";

    private static readonly ConditionalWeakTable<Type, Lazy<Attacher?>> Refusers = [];

    public static void Handle(object instance)
    {
        if (!PlainObjects.AreAllowed)
        {
            var real = Proxy.GetOriginalType(instance.GetType());
            var refuser = Refusers.GetOrAdd(real, static type => new(() => WarnAndPlan(type))).Value;
            refuser?.Attach(instance, new(NoServices.Instance, []), mayBeShared: false);
        }
    }

    private static Attacher? WarnAndPlan(Type type)
    {
        if (WrittenPlans.Of(type) is not { } plan || IsFake(plan))
        {
            return null;
        }

        var marked = plan.Methods
            .Where(method => method.IsIntercepted || GuardOf(method) is not null)
            .ToLookup(method => GuardOf(method) is not null);
        if (marked[false].Any())
        {
            var markers = Obstacle.MarkersOf(marked[false].SelectMany(method => method.Chain));
            var logger = SafeLogger.From(NoServices.Instance, nameof(Interception));
            Messages.ProblemFound(logger, Problem(Names.Full(type), $"{markers} does not run"));
        }

        if (marked[true].FirstOrDefault(method => !WovenType.IsWoven(method.Method)) is { } unwoven)
        {
            throw new InterceptionException([Refusal(unwoven)]);
        }

        var calls = marked[true].Select(method =>
            new CallPlan(plan.Metadata, method.Scanned, [RefusingStep(method)], TracksSelfCalls: false));
        return marked[true].Any() ? new Attacher(plan.Metadata, calls) : null;
    }

    // A fake is a test project's class that has its own code for each guarded method, and only inherits the guard, as
    // from an interface.
    private static bool IsFake(ClassPlan plan) =>
        plan.Type.Assembly.GetName().Name == PlainObjects.TestAssembly
        && Array.FindAll(plan.Methods, method => GuardOf(method) is not null) is [_, ..] guarded
        && Array.TrueForAll(
            guarded, method => method.Method.DeclaringType == plan.Type && GuardOf(method)!.WrittenIn != plan.Type);

    private static Step RefusingStep(MethodPlan method) =>
        new(GuardOf(method)!) { Shared = new Refuses(Refusal(method)) };

    private static InterceptionProblem Refusal(MethodPlan method) =>
        Problem(
            Names.Of(method.Scanned.Class.Type, method.Method),
            $"{GuardOf(method)} cannot be asked, and the method must not run without it");

    private static InterceptionProblem Problem(string member, string consequence) =>
        new(
            ProblemIds.MissingSetup,
            member,
            $"A container without interception has made the object, so {consequence}.",
            Fix);

    [StackTraceHidden]
    private sealed class Refuses(InterceptionProblem problem) : IMethodInterceptor
    {
        public ValueTask<T> InterceptAsync<T>(Invocation<T> call) => throw new InterceptionException([problem]);
    }

    private sealed class NoServices : IServiceProvider
    {
        public static NoServices Instance { get; } = new();

        public object? GetService(Type serviceType) => null;
    }
}
