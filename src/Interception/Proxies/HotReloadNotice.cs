using System.Reflection.Metadata;
using Interception;

[assembly: MetadataUpdateHandler(typeof(HotReloadNotice))]

namespace Interception;

/// <summary>
/// Hot reload sends code from the compiler straight into the process, past the build step, so an edited method loses its hook, and
/// calls its own class's methods directly. A container that is already built checks nothing again, and this is its only warning.
/// </summary>
internal static class HotReloadNotice
{
    /// <summary>Called by name after each update, with the edited types if they are known.</summary>
    internal static void UpdateApplication(Type[]? updatedTypes)
    {
        var affected = ProxyType.All
            .Where(proxy => proxy.Type.IsSubclassOf(proxy.RealType))
            .Select(proxy => Types.Definition(proxy.RealType))
            .Where(real => updatedTypes is null || Types.Hierarchy(real).Select(Types.Definition).Intersect(updatedTypes).Any())
            .Union(updatedTypes?.Where(type => MarkerSearch.IsMarked(type) || WovenType.Of(type) is not null) ?? []);
        foreach (var real in affected)
        {
            var missed = WovenType.Of(real) is { IsStandby: false }
                ? "New markers and methods, and every call of an edited method, are not intercepted, even by a guard. "
                : "New markers and methods, and the edited code's calls to methods that are not written as virtual, are not intercepted. ";
            Console.Error.WriteLine(
                $"Warning: {nameof(Interception)}: {ProblemIds.NotOverridable}  {Names.Full(real)} was changed by hot reload, which skips the build step. "
                + missed
                + "Restart the application, or use `dotnet watch --no-hot-reload`.");
        }
    }
}
