using System.Reflection;
using System.Runtime.CompilerServices;

namespace Interception;

/// <summary>
/// Asks each marker of a class for its steps, and collects the problems that do not depend on the registration.
/// </summary>
internal sealed class ClassPlanner
{
    // A rule that skips what is unsupported covers methods that nobody has looked at, with markers that may read every
    // argument.
    private static readonly Obstacle HasUnreadableArgument =
        new(
            ProblemIds.UnsupportedSignature,
            "it takes a ref struct, which no interceptor can read, and the rule has SkipUnsupported()",
            "");

    private readonly ClassMetadata _metadata;
    private readonly DeclaredResults _results;
    private readonly AttributeReader _reader;
    private readonly BlockedMethods _blocked;
    private readonly bool _coversAccessors;
    private bool _tracksSelfCalls;

    private ClassPlanner(ClassMetadata metadata, DeclaredResults results)
    {
        _metadata = metadata;
        _results = results;
        _reader = new AttributeReader(metadata.Class.Type);
        _blocked = new(metadata.Class.Type, Problems);
        _coversAccessors = metadata.Class.Metadata.Entries.Any(CoversAccessorsAttribute.IsOn);
        Problems.AddRange(metadata.Problems);
    }

    private List<InterceptionProblem> Problems => _reader.Problems;

    private Type Type => _metadata.Class.Type;

    public static ClassPlan Plan(ClassMetadata metadata, DeclaredResults results)
    {
        var planner = new ClassPlanner(metadata, results);
        MethodPlan[] methods = [.. metadata.Methods.Select(planner.PlanMethod)];
        planner._blocked.ReportInherited();
        planner.ReportMisplacedMarkers();
        planner.ReportMarkersThatCoverNothing();
        planner.RunClassChecks();
        return new ClassPlan(metadata, methods, planner.Problems, planner._tracksSelfCalls);
    }

    private MethodPlan PlanMethod(ScannedMethod method)
    {
        if (method.Method.LeftOutBecause is { } reason
            && !IsCoveredAccessor(method)
            && !method.Method.Declarations.Any(MarkerSearch.IsMarked))
        {
            return LeaveOut(method, reason);
        }

        var leftOut = new List<LeftOutMarker>();
        Step[] steps = [];
        var unsupported = SignatureCheck.Find(method.Method);
        foreach (var (entry, parameter, _) in MarkerSelector.Select(method, leftOut))
        {
            var context = ((MarkerAttribute)entry.Attribute).ConfigureFor(method, entry, parameter, _results);
            if (context is { SkippedBecause: { } why, Refusal: null, IsMandatory: false })
            {
                leftOut.Add(new LeftOutMarker(entry, why));
                continue;
            }

            var refusal = RefusalIn(context);
            var own = refusal is null
                ? context.FinishedSteps()
                : [new Step(entry) { IsMandatory = context.IsMandatory }];
            if (context.IsMandatory)
            {
                Problems.AddRange(GuardTies.Find(method, entry));
            }

            refusal ??= own[0].MayBeSkipped && Array.Exists(method.Method.Parameters, MethodShapes.IsRefStruct)
                ? HasUnreadableArgument
                : null;
            if (refusal is not null && unsupported is null)
            {
                _blocked.Block(new MethodPlan(method, own, []), refusal);
                leftOut.Add(new LeftOutMarker(entry, refusal.Cause) { IsMandatory = context.IsMandatory });
            }
            else
            {
                steps = steps is [] ? own : [.. steps, .. own];
                _tracksSelfCalls |= context.TracksSelfCalls;
            }
        }

        ReportMisplaced(method.Metadata.ReturnValue.Entries, method.Info, "a return value");
        var plan = new MethodPlan(method, steps, leftOut);
        return unsupported is null ? plan : _blocked.Block(plan, unsupported);
    }

    private bool IsCoveredAccessor(ScannedMethod method) =>
        _coversAccessors && method.Method.IsOnlyAccessor && method.Metadata.Entries.Any(CoversAccessorsAttribute.IsOn);

    private MethodPlan LeaveOut(ScannedMethod method, string reason)
    {
        var isWorthTelling = method.Info is { IsPublic: true, IsStatic: false }
            || (method.Info.IsFamily && method.Method.Overrides.Count > 0);
        var markers = isWorthTelling ? _metadata.Class.Metadata.InForce<MarkerAttribute>() : [];
        return new MethodPlan(method, [], [.. markers.Select(entry => new LeftOutMarker(entry, reason))]);
    }

    private static bool IsProtectedWork(ClassMethod method) =>
        method.Overrides.Count > 0
        && method.Info is { IsFamily: true, IsSpecialName: false, Name: not nameof(IDisposable.Dispose) } info
        && !Framework.Owns(info.DeclaringType!)
        && !info.Has(typeof(CompilerGeneratedAttribute));

    private static Obstacle? RefusalIn(MarkerContext context)
    {
        var refusal = context switch
        {
            { Refusal: { } own } => own,
            { SkippedBecause: { } reason } =>
                (reason, "Keep the marker to the methods that can have it, since a mandatory one skips none."),
            { Steps: [] } => (
                "its Configure method names nothing to run",
                "Call context.Use, context.Skip or context.Refuse in it."),
            _ => ((string, string)?)null,
        };
        return refusal is var (cause, fix)
            ? new Obstacle(ProblemIds.MarkerRefused, cause, fix) { OffersOptOut = false }
            : null;
    }

    private void RunClassChecks()
    {
        var checks = _metadata.Methods
            .Where(method => !Framework.Owns(method.Info.DeclaringType!))
            .Select(method => method.Metadata)
            .Prepend(_metadata.Class.Metadata)
            .Where(metadata => metadata.Has<IClassCheck>())
            .SelectMany(metadata => metadata.GetAll<IClassCheck>());
        var found = checks.DistinctBy(check => check.GetType()).SelectMany(check => check.Check(_metadata));
        Problems.AddRange(found.DistinctBy(problem => problem.ToString()));
    }

    private void ReportMisplacedMarkers()
    {
        var unused = Type.GetInterfaces().SelectMany(MethodScanner.DeclaredBy)
            .Where(info => info is { IsPrivate: true, IsVirtual: true })
            .Where(info => !_metadata.Methods.Any(method => MethodKey.Of(method.Info) == MethodKey.Of(info)));
        foreach (var place in MarkerSearch.Misplaced(Type).Concat(unused))
        {
            var entries = new List<MetadataEntry>();
            var level = place is ParameterInfo ? MetadataLevel.Parameter : MetadataLevel.Method;
            _reader.Read(place, level, MetadataOrigin.Declared, entries);
            var member = WrittenAttributes.MemberOf(place);
            ReportMisplaced(entries, member, member switch
            {
                MethodInfo { DeclaringType.IsInterface: true } => "an interface's override that the class does not use",
                MethodInfo => "a lambda or a local function",
                _ => $"this {member.MemberType.ToString().ToLowerInvariant()}",
            });
        }
    }

    private void ReportMisplaced(IReadOnlyList<MetadataEntry> entries, MemberInfo member, string place)
    {
        if (entries.Count > 0)
        {
            var steps = entries.Where(entry => entry.Attribute is MarkerAttribute).Select(Unconfigured);
            var (id, cause, fix) = Wording.Misplaced(place);
            new Obstacle(id, cause, fix) { OffersOptOut = false }.Report(Names.Of(Type, member), steps, Problems);
        }
    }

    private void ReportMarkersThatCoverNothing()
    {
        var markers = _metadata.Class.Metadata.InForce<MarkerAttribute>()
            .Where(entry => !CoversAnyAccessor(entry))
            .ToList();
        var covered = _metadata.Methods.Where(method => method.Method.LeftOutBecause is null);
        var unused = markers.FindAll(entry =>
            entry.Origin == MetadataOrigin.Interface && !covered.Any(method => method.Metadata.Holds(entry)));
        if (unused.Count > 0)
        {
            ReportNeverReached(
                unused,
                "it covers the interface's own methods, and there are none",
                "Put the marker on the class, or select the interface by a rule");
        }

        if (!covered.Any())
        {
            ReportClassWithNothingToCover(markers);
        }
    }

    private bool CoversAnyAccessor(MetadataEntry entry) =>
        _coversAccessors && _metadata.Methods.Any(method =>
            MarkerSelector.CoversAsAccessor(entry, method) && method.Metadata.Holds(entry));

    private void ReportClassWithNothingToCover(List<MetadataEntry> markers)
    {
        var hidden = _metadata.Methods
            .Select(method => method.Info)
            .FirstOrDefault(info => info is { IsFamily: true, IsStatic: false } && info.DeclaringType == Type);
        var fix = $"Put the marker on {(hidden is null ? "a method or an accessor" : Names.Signature(hidden))}";

        // A base class's marker may well have heirs with nothing to cover. It misleads where their work is an unmarked,
        // protected override.
        var inheritedMisleads = _metadata.Methods.Any(method => IsProtectedWork(method.Method))
            && !_metadata.Class.Metadata.Has<NoInterceptAttribute>()
            && !_metadata.Methods.Any(method => method.Method.Declarations.Any(MarkerSearch.IsMarked));
        var idle = markers.Where(entry =>
            entry.Origin == MetadataOrigin.Declared || (entry.Origin == MetadataOrigin.Inherited && inheritedMisleads));
        ReportNeverReached(idle, "it covers public methods, and the class has none of its own", fix);
    }

    private void ReportNeverReached(IEnumerable<MetadataEntry> markers, string cause, string fix) =>
        new Obstacle(ProblemIds.NeverReached, cause, fix) { OffersOptOut = false }
            .Report(Names.Full(Type), markers.Select(Unconfigured), Problems);

    private Step Unconfigured(MetadataEntry entry) => Step.Unplanned(entry, _metadata);
}
