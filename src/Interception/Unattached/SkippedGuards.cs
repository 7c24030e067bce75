using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace Interception;

/// <summary>
/// Deals with a guarded method that is called on an object which nothing has attached, as one made with <c>new</c>, or
/// by a framework that calls the written constructor. The first such call of a class is a warning on standard error. In
/// a strict program each one throws.
/// </summary>
[StackTraceHidden]
internal sealed class SkippedGuards
{
    private const string Fix =
        "Take the object from the container, register it with a factory, "
        + "or have the framework construct it with ActivatorUtilities. "
        + $"If plain objects are meant, set the AppContext switch {PlainObjects.AllowSwitch}.";

    private static readonly ConditionalWeakTable<Type, SkippedGuards> ByClass = [];

    private readonly Type _type;
    private Dictionary<(Type Owner, int Place), MethodPlan>? _guarded;
    private bool _hasWarned;

    private SkippedGuards(Type type) => _type = Proxy.GetOriginalType(type);

    /// <param name="instance">The object that is called.</param>
    /// <param name="owner">The class or interface that declares the method.</param>
    /// <param name="place">The method's place in that type's table. It may turn out to have no guard.</param>
    /// <exception cref="InterceptionException">It has one, and the program is strict.</exception>
    public static void Report(object instance, Type owner, int place) =>
        ByClass.GetOrAdd(instance.GetType(), static type => new(type))
            .ReportOnce(instance, (Types.Definition(owner), place));

    private void ReportOnce(object instance, (Type Owner, int Place) called)
    {
        // A plain object may be called very often, so what is quickest to know comes first.
        if (_hasWarned
            || _guarded?.ContainsKey(called) == false
            || IsSilent()
            || WovenClass.Of(_type)?.IsPlain(instance) != true)
        {
            return;
        }

        if (!(_guarded ??= FindGuarded()).TryGetValue(called, out var method))
        {
            return;
        }

        var isStrict = PlainObjects.AreRefused;
        var consequence = isStrict
            ? "cannot be asked, and the method must not run without it"
            : "was skipped, as it is on every such object";
        var problem = new InterceptionProblem(
            ProblemIds.GuardSkipped,
            Names.Of(_type, method.Method),
            "No container with interception has made or been given this object, "
            + $"so {WrittenPlans.GuardOf(method)} {consequence}.",
            isStrict ? Fix : $"{Fix} To have such a call throw, set InterceptionStrictGuards in the app's project.");
        if (isStrict)
        {
            throw new InterceptionException([problem]);
        }

        if (!Interlocked.Exchange(ref _hasWarned, true))
        {
            Messages.ProblemFound(new StandardErrorLogger(nameof(Interception)), problem);
        }
    }

    private static bool IsSilent() =>
        PlainObjects.AreAllowed || (PlainObjects.TestAssembly is not null && !PlainObjects.AreRefused);

    private Dictionary<(Type Owner, int Place), MethodPlan> FindGuarded() => (WrittenPlans.Of(_type)?.Methods ?? [])
        .Where(method => WrittenPlans.GuardOf(method) is not null && WovenType.IsWoven(method.Method))
        .DistinctBy(KeyOf)
        .ToDictionary(KeyOf);

    private static (Type Owner, int Place) KeyOf(MethodPlan method)
    {
        var owner = method.Method.DeclaringType!;
        return (Types.Definition(owner), WovenType.Of(owner)!.PlaceOf(method.Method));
    }
}
