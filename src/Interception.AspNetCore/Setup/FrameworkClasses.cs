namespace Interception.AspNetCore;

/// <summary>
/// Chooses the hubs, health checks and the like that the container supplies without a registration. The framework asks
/// the container for such a class before it constructs one itself, so supplying the marked ones lets their markers run.
/// </summary>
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
