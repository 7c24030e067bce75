using System.Reflection;
using Autofac;
using Autofac.Builder;
using Autofac.Core;

namespace Interception.AspNetCore;

/// <summary>The framework asks the container for a hub, a health check and the like before it constructs one itself. This supplies the marked ones.</summary>
internal sealed class FrameworkClassSource(InterceptionOptions options) : IRegistrationSource, FrameworkClassCheck.ISupplier
{
    public bool IsAdapterForIndividualComponents => false;

    public IEnumerable<IComponentRegistration> RegistrationsFor(Service service, Func<Service, IEnumerable<ServiceRegistration>> registrationAccessor) =>
        service is TypedService { ServiceType: { ContainsGenericParameters: false } type } && IsMarked(type) && !registrationAccessor(service).Any()
            ? [RegistrationBuilder.ForType(type).WithParameter((parameter, _) => KeyOf(parameter) is not null, Keyed).CreateRegistration()]
            : [];

    private static object? KeyOf(ParameterInfo parameter) => parameter.GetCustomAttribute<FromKeyedServicesAttribute>()?.Key;

    private static object Keyed(ParameterInfo parameter, IComponentContext context) => context.ResolveKeyed(KeyOf(parameter)!, parameter.ParameterType);

    private bool IsMarked(Type type)
    {
        // A woven class is best left to the framework, which then constructs and disposes it as ever.
        if (FrameworkKind.Of(type) is not { IsAskedFor: true } kind || WovenClass.Of(type) is { PrefersHooks: true })
        {
            return false;
        }

        // A planner of its own, since a module may ask for the class before the last rule is added.
        return kind.IsEntryPoint ? new Planner([.. options.Rules]).IsRelevant(type) : MarkerSearch.IsMarked(type);
    }
}
