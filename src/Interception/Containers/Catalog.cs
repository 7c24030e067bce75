namespace Interception;

/// <summary>Describes a container's registrations, and its parents', for discovery.</summary>
internal static class Catalog
{
    public static IEnumerable<DiscoveredClass> ClassesOf(InterceptedContainer container)
    {
        var listed = container.Adapter.Registrations.Where(IsListed).ToList();
        var aliases = AliasesAmong(listed, container.Adapter);
        var own = listed.Except(aliases.SelectMany(group => group))
            .Select(registration => Describe(registration, aliases[registration], container.Planner))
            .ToList();

        // The web set-up registers every controller that MVC knows, before modules and users register theirs.
        var controllers = own.Where(found => found.IsController).ToLookup(found => found.Type);
        own.RemoveAll(found => found.RegisteredBy is null && controllers[found.Type].LastOrDefault(found) != found);
        return container.Parent is { } parent ? ClassesOf(parent).Concat(own) : own;
    }

    private static bool IsListed(Registration registration) =>
        registration.Role is not (RegistrationRole.Decorator or RegistrationRole.Plumbing)
        && !Framework.IsThisLibrary(registration.Class);

    // By the registration that each stands for. Listed apart, they would have a discovered method called twice on one
    // object.
    private static ILookup<Registration, Registration> AliasesAmong(
        List<Registration> listed, IContainerAdapter adapter) => (
        from alias in listed
        where alias.ProvidedBy == ProvidedBy.Factory && !alias.Services.Contains(alias.Class) && alias.IsAlias
        let target = adapter.Find(alias.Class)
        where target?.Class == alias.Class && listed.Contains(target)
        select (target, alias)).ToLookup(pair => pair.target, pair => pair.alias);

    private static DiscoveredClass Describe(
        Registration registration, IEnumerable<Registration> aliases, Planner planner)
    {
        var (type, role) = (registration.Class, registration.Role);
        var mayBeController = role == RegistrationRole.Service && !type.IsGenericTypeDefinition;
        return new(type, planner, registration.Resolve)
        {
            Services = registration.Services.Union(aliases.SelectMany(alias => alias.Services)).ToList().AsReadOnly(),
            ProvidedBy = registration.ProvidedBy,
            Lifetime = registration.Lifetime,
            IsController = role == RegistrationRole.Controller
                || (mayBeController && Controllers.HasControllerAttribute(type)),
            IsModule = role == RegistrationRole.Module,
            Module = registration.Module,
            RegisteredBy = registration.RegisteredBy,
        };
    }
}
