namespace Interception.AspNetCore;

/// <summary>The framework asks the container for a hub, a health check and the like before it constructs one itself. So the marked ones are supplied.</summary>
internal sealed class FrameworkClasses(InterceptionOptions options) : FrameworkClassCheck.ISupplier
{
    public bool NeedsSupplying(Type type)
    {
        // A woven class is best left to the framework, which then constructs and disposes it as ever.
        if (FrameworkKind.Of(type) is not { IsAskedFor: true } kind || WovenClass.Of(type) is { PrefersWeaving: true })
        {
            return false;
        }

        // A planner of its own, since a module may ask for the class before the last rule is added.
        return kind.IsEntryPoint ? new Planner([.. options.Rules]).IsRelevant(type) : MarkerSearch.IsMarked(type);
    }
}
