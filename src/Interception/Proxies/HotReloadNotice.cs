using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using System.Reflection.Emit;
using System.Reflection.Metadata;
using Interception;

[assembly: MetadataUpdateHandler(typeof(HotReloadNotice))]

namespace Interception;

/// <summary>
/// Hot reload sends code from the compiler straight into the process, past the build step, so an edited method loses
/// its prologue, and calls opened methods directly. <c>dotnet watch</c> is made to restart instead. Where a tool
/// applies such an edit, this is the only warning.
/// </summary>
[UnconditionalSuppressMessage("Trimming", "IL2070", Justification = "A trimmed app has no hot reload.")]
[UnconditionalSuppressMessage("Trimming", "IL2075", Justification = "A trimmed app has no hot reload.")]
internal static class HotReloadNotice
{
    /// <summary>Called by name after each update, with the edited types if they are known.</summary>
    internal static void UpdateApplication(Type[]? updatedTypes)
    {
        var intercepted = ProxyType.All
            .Where(proxy => proxy.Type.IsSubclassOf(proxy.RealType))
            .Select(proxy => Types.Definition(proxy.RealType))
            .Where(real =>
                updatedTypes is null || Types.Hierarchy(real).Select(Types.Definition).Intersect(updatedTypes).Any())
            .Union(updatedTypes?.Where(type => MarkerSearch.IsMarked(type) || WovenType.Of(type) is not null) ?? [])
            .ToList();
        foreach (var real in intercepted)
        {
            Warn(real, WovenType.Of(real) is { IsStandby: false }
                ? "New markers and methods, and every call of an edited method, are not intercepted, even by a guard."
                : "New markers and methods, and the edited code's calls to methods that are not written as virtual, "
                    + "are not intercepted.");
        }

        foreach (var type in (updatedTypes ?? []).Select(Written).Except(intercepted))
        {
            if (ChoosesMarkers(type))
            {
                Warn(type, "A container that is already built keeps the markers that it had.");
            }
            else if (DirectCallees(type).FirstOrDefault() is { } callee)
            {
                Warn(type, $"It now calls {Names.Short(callee.DeclaringType!)}.{callee.Name} directly, "
                    + "and that call is not intercepted, even by a guard.");
            }
        }
    }

    private static void Warn(Type edited, string effect) => Console.Error.WriteLine(
        $"Warning: {nameof(Interception)}: {ProblemIds.NotOverridable}  {Names.Full(edited)} was changed by hot "
        + "reload, which skips the build step. "
        + $"{effect} Restart the application.");

    private static Type Written(Type type) => GeneratedCode.Is(type) ? Written(type.DeclaringType!) : type;

    private static bool ChoosesMarkers(Type type) =>
        type.IsAssignableTo(typeof(IRuleSet))
        || type.IsAssignableTo(typeof(CompositeAttribute))
        || (type.IsAssignableTo(typeof(MarkerAttribute))
            && MethodScanner.DeclaredBy(type).Any(method => method.Name == "Configure"));

    // Outside its subclasses, no compiler calls a method directly that it knows can be overridden. So the step has
    // opened each of these.
    private static IEnumerable<MethodInfo> DirectCallees(Type type) =>
        type.GetMembers(MethodScanner.Declared).OfType<MethodBase>()
        .SelectMany(DirectCallees)
        .Where(callee =>
            callee is { IsVirtual: true, IsFinal: false, DeclaringType: { IsClass: true, IsSealed: false } owner }
            && !Framework.Owns(owner)
            && !Types.Hierarchy(Written(type)).Select(Types.Definition).Contains(Types.Definition(owner)))
        .Concat(type.GetNestedTypes(BindingFlags.NonPublic).Where(GeneratedCode.Is).SelectMany(DirectCallees));

    // The step keeps a method group's direct delegate only to throw on null, and drops it at once.
    private static IEnumerable<MethodInfo> DirectCallees(MethodBase caller)
    {
        var code = Instruction.Of(caller);
        return code
            .Where((step, at) =>
                step.Code == OpCodes.Call
                    || (step.Code == OpCodes.Ldftn && code.ElementAtOrDefault(at + 2).Code != OpCodes.Pop))
            .Select(step => step.Operand)
            .OfType<MethodInfo>();
    }
}
