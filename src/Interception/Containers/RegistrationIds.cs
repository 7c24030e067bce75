namespace Interception;

/// <summary>
/// Names each of a container's registrations, in a way that adding one for another service does not change.
/// </summary>
internal sealed class RegistrationIds(IContainerAdapter adapter, bool isChildScope)
{
    // Each child scope may give the same class other arguments.
    private readonly string _scope = isChildScope ? $" in {Guid.NewGuid()}" : "";
    private readonly ILookup<string, Registration> _byServices = adapter.Registrations.ToLookup(ServicesOf);

    public string Of(Registration registration)
    {
        var services = ServicesOf(registration);
        return $"{services} #{_byServices[services].TakeWhile(other => !other.Equals(registration)).Count()}{_scope}";
    }

    private static string ServicesOf(Registration registration) =>
        string.Join(", ", registration.Services.Select(service => $"{service}").Order(StringComparer.Ordinal));
}
