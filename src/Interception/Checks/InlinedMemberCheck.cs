using System.Diagnostics;
using System.Reflection;
using System.Reflection.Emit;

namespace Interception;

/// <summary>
/// Finds the marked F# members that the compiler may copy into their callers, in any assembly. It does so before the
/// build step makes them virtual, and leaves no call for a proxy to see, nor any trace of one.
/// </summary>
internal sealed class InlinedMemberCheck : Check
{
    // From the F# optimizer, which inlines a body of at most this size plus one for each argument.
    private const int InlineThreshold = 6;
    private const int LambdaSize = 10;

    private const string Fix = "Put [<MethodImpl(MethodImplOptions.NoInlining)>] on each, and no 'inline', "
        + "or declare it 'abstract' with a 'default'.";

    public override IEnumerable<InterceptionProblem> OfService(PlannedService service)
    {
        var plan = service.Plan;
        var inlinable = plan.MethodsOfClass
            .Where(method => method.IsIntercepted)
            .GroupBy(method => method.Method.DeclaringType!)
            .Where(owner => HasFSharpAttribute(owner.Key, "CompilationMappingAttribute"))
            .SelectMany(owner => owner.Where(method => IsInlinable(method.Method)));
        return inlinable
            .Where(method => method.IsGuarded || (method.Method.IsVirtual && IsInlined(method.Method)))
            .GroupBy(method =>
                method.IsGuarded && IsInlined(method.Method) && !IsGuardedOnTheWayIn(method, plan.Registered))
            .Select(methods => ProblemOf(plan.Type, [.. methods], isFatal: methods.Key));
    }

    private static InterceptionProblem ProblemOf(Type type, MethodPlan[] methods, bool isFatal)
    {
        var markers = Obstacle.MarkersOf(methods.SelectMany(method => method.Chain));
        var members = string.Join(", ", methods.Select(method => Names.Signature(method.Method)));
        var cause = $"{markers} {(isFatal ? "cannot" : "may not")} run on {members}: "
            + "an optimized F# build copies a small or 'inline' member into its callers, where no proxy sees the call.";
        return new(ProblemIds.InlinedMember, Names.Full(type), cause, Fix) { IsFatal = isFatal, IsWarning = !isFatal };
    }

    // Callers come in by a call that is never inlined: ASP.NET Core's, or an interface's, which the class's guard
    // covers too.
    private static bool IsGuardedOnTheWayIn(MethodPlan method, RegistrationShape registered)
    {
        var levels = Types.Hierarchy(registered.RuntimeType);
        if (levels.Any(level =>
            level.FullName is "Microsoft.AspNetCore.Mvc.ControllerBase" or "Microsoft.AspNetCore.SignalR.Hub"))
        {
            return true;
        }

        return Array.TrueForAll(registered.Services, service => service.IsInterface)
            && method.Chain.Where(step => step.IsMandatory).All(step => step.Source.Level == MetadataLevel.Class);
    }

    private static bool IsInlinable(MethodInfo method)
    {
        // F# gives a slot of its own only to an interface's implementation, which is private. Any other is the build
        // step's.
        var isWrittenVirtual = method.IsVirtual
            && (method.IsPrivate || !method.Attributes.HasFlag(MethodAttributes.NewSlot));
        return !isWrittenVirtual
            && !method.MethodImplementationFlags.HasFlag(MethodImplAttributes.NoInlining)
            && !HasFSharpAttribute(method, "NoCompilerInliningAttribute");
    }

    private static bool IsInlined(MethodInfo method)
    {
        var isOptimized =
            method.Module.Assembly.GetCustomAttribute<DebuggableAttribute>() is not { IsJITOptimizerDisabled: true };
        var arguments = 1 + Math.Max(1, method.GetParameters().Length);
        return isOptimized && !Platform.IsNative && LeastSizeOf(method) <= InlineThreshold + arguments;
    }

    // The compiler counts these and more, so a member that is too large by this count is too large for it.
    private static int LeastSizeOf(MethodInfo method)
    {
        var body = Instruction.Of(method);
        var calls = body.Count(instruction => instruction.Code == OpCodes.Call || instruction.Code == OpCodes.Callvirt);
        return calls + (body.Exists(StartsTaskOrAsync) ? LambdaSize : 0);
    }

    // These are made of lambdas. Any other closure may stand for a named function, as in List.map trim, which counts as
    // one.
    private static bool StartsTaskOrAsync(Instruction instruction) => instruction.Operand switch
    {
        FieldInfo { DeclaringType: { IsValueType: true } machine } => GeneratedCode.IsFSharpClosure(machine),
        MethodInfo { Name: "Delay" } method =>
            method.DeclaringType?.FullName == "Microsoft.FSharp.Control.FSharpAsyncBuilder",
        _ => false,
    };

    private static bool HasFSharpAttribute(MemberInfo member, string name) => AttributeReader.Loadable(
        () => member.CustomAttributes.Any(found =>
            found.AttributeType.Name == name && found.AttributeType.Namespace == "Microsoft.FSharp.Core"),
        false);
}
