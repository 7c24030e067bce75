using Autofac.Builder;

namespace Interception.Autofac;

/// <summary>For the hand-written registrations of a <see cref="FeatureModule"/>.</summary>
public static class ExportRegistrationExtensions
{
    /// <summary>Lets the classes of modules that import this one take the provider in their constructors.</summary>
    public static IRegistrationBuilder<TLimit, TActivatorData, TStyle> Exported<TLimit, TActivatorData, TStyle>(
        this IRegistrationBuilder<TLimit, TActivatorData, TStyle> registration)
    {
        ArgumentNullException.ThrowIfNull(registration);
        registration.RegistrationData.Metadata[Membership.ExportKey] = true;
        return registration;
    }
}
