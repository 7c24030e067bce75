using Autofac.Core;

namespace Interception.Autofac;

/// <summary>
/// Supplies a registration of the library's only once all others are made. The application's <c>IfNotRegistered</c>
/// would otherwise see it, and drop the application's own service of that type.
/// </summary>
/// <param name="registration">What to supply.</param>
/// <param name="isComplete">Whether the last registration has been made.</param>
internal sealed class UnseenRegistration(IComponentRegistration registration, Func<bool> isComplete)
    : IRegistrationSource
{
    /// <summary>Whether it is left out if the container has another for the service.</summary>
    public bool IsFallback { get; init; }

    public bool IsAdapterForIndividualComponents => false;

    public IEnumerable<IComponentRegistration> RegistrationsFor(
        Service service, Func<Service, IEnumerable<ServiceRegistration>> registrationAccessor)
    {
        var isWanted = service is TypedService && registration.Services.Contains(service) && isComplete();
        return isWanted && !(IsFallback && registrationAccessor(service).Any()) ? [registration] : [];
    }
}
