using System.Reflection;
using Autofac;
using Autofac.Builder;
using Autofac.Core;
using Microsoft.Extensions.DependencyInjection;

namespace Interception.Autofac;

/// <summary>
/// Supplies some classes as themselves when nothing registers them, with the arguments that <c>ActivatorUtilities</c>
/// would give them.
/// </summary>
internal sealed class OnDemandSource(Func<Type, bool> supplies) : IRegistrationSource
{
    public bool IsAdapterForIndividualComponents => false;

    public IEnumerable<IComponentRegistration> RegistrationsFor(
        Service service, Func<Service, IEnumerable<ServiceRegistration>> registrationAccessor) =>
        service is TypedService { ServiceType: { ContainsGenericParameters: false } type }
            && supplies(type)
            && !registrationAccessor(service).Any()
            ? [RegistrationBuilder.ForType(type)
                .WithParameter((parameter, _) => KeyOf(parameter) is not null, Keyed)
                .CreateRegistration()]
            : [];

    private static object? KeyOf(ParameterInfo parameter) =>
        parameter.GetCustomAttribute<FromKeyedServicesAttribute>()?.Key;

    private static object Keyed(ParameterInfo parameter, IComponentContext context) =>
        context.ResolveKeyed(KeyOf(parameter)!, parameter.ParameterType);
}
