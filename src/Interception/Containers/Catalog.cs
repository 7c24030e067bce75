namespace Interception;

/// <summary>Describes a container's registrations, and its parents', for discovery.</summary>
internal static class Catalog
{
    public static IEnumerable<DiscoveredClass> ClassesOf(InterceptedContainer container)
    {
        var own = container.Adapter.Registrations.Where(IsListed).Select(registration => Describe(registration, container.Planner)).ToList();

        // The web set-up registers every controller that MVC knows, before modules and users register theirs.
        var controllers = own.Where(found => found.IsController).ToLookup(found => found.Type);
        own.RemoveAll(found => found.RegisteredBy is null && controllers[found.Type].LastOrDefault(found) != found);
        return container.Parent is { } parent ? ClassesOf(parent).Concat(own) : own;
    }

    private static bool IsListed(Registration registration) =>
        registration.Role is not (RegistrationRole.Decorator or RegistrationRole.Plumbing) && !Framework.IsThisLibrary(registration.Class);

    private static DiscoveredClass Describe(Registration registration, Planner planner)
    {
        var (type, role) = (registration.Class, registration.Role);
        var mayBeController = role == RegistrationRole.Service && !type.IsGenericTypeDefinition;
        return new(type, planner, registration.Resolve)
        {
            Services = registration.Services.AsReadOnly(),
            ProvidedBy = registration.ProvidedBy,
            Lifetime = registration.Lifetime,
            IsController = role == RegistrationRole.Controller || (mayBeController && Controllers.HasControllerAttribute(type)),
            IsModule = role == RegistrationRole.Module,
            Module = registration.Module,
            RegisteredBy = registration.RegisteredBy,
        };
    }
}
