using System.Reflection;
using Autofac;
using Autofac.Core;
using Autofac.Core.Activators.Delegate;
using Autofac.Core.Activators.Reflection;
using Autofac.Core.Resolving.Pipeline;

namespace Interception.Autofac;

/// <summary>An <see cref="IComponentRegistration"/> in the core's terms.</summary>
internal sealed class AutofacRegistration(IComponentRegistration registration, SeenRegistrations seen) : Registration
{
    private const string NameOfUnnamedStage = "anonymous";

    public IComponentRegistration Source => registration;

    public override Type DeclaredType => registration.Activator.LimitType;

    public override Type[] Services => field ??= RegistrationKinds.TypesOf(registration.Services);

    public override ProvidedBy ProvidedBy => RegistrationKinds.SourceOf(registration);

    public override Lifetime Lifetime => RegistrationKinds.LifetimeOf(registration);

    public override RegistrationRole Role =>
        RegistrationKinds.OwnRoleOf(Class, registration.Services) ?? Member?.Role ?? RegistrationRole.Service;

    public override DiscoveredModule? Module => Member?.Module;

    public override Type? RegisteredBy => Member?.RegisteredBy;

    public override ConstructorInfo[] Constructors
    {
        get
        {
            if (registration.Activator is not ReflectionActivator activator || HasOwnArguments(activator))
            {
                return [];
            }

            var (constructors, selector) = SubclassSelector.OriginalsOf(activator);
            return constructors.Length == 1 || selector is MostParametersConstructorSelector ? constructors : [];
        }
    }

    public override bool IsAlias =>
        registration.Activator is DelegateActivator activator && AliasFactories.IsAlias(activator);

    // EnableInterfaceInterceptors adds such a stage.
    public override bool MayGetForeignProxy =>
        Stages.Any(stage => stage.Phase == PipelinePhase.Activation && stage.ToString() == NameOfUnnamedStage);

    protected override object Identity => registration.Id;

    private IModuleMember? Member => IModuleMember.Of(registration.Metadata);

    private IEnumerable<IResolveMiddleware> Stages =>
        seen.PipelinesOf(registration.Activator).SelectMany(pipeline => pipeline.Middleware);

    /// <summary>An instance from this very registration, without decorators.</summary>
    public static object Resolve(IComponentRegistration registration, ILifetimeScope scope)
    {
        // A service's pipeline holds its decorators. That of the scope itself has none, and shares instances like any
        // other.
        scope.ComponentRegistry.TryGetServiceRegistration(new TypedService(typeof(ILifetimeScope)), out var plain);
        var service = registration.Services.OrderBy(candidate => candidate is not IServiceWithType).First();
        var request = new ResolveRequest(service, new ServiceRegistration(plain.Pipeline, registration), []);
        return scope.ResolveComponent(request);
    }

    public override object Resolve(IServiceProvider provider)
    {
        var scope = provider.GetService(typeof(ILifetimeScope)) as ILifetimeScope
            ?? throw new ArgumentException(
                "The service provider is not one of an Autofac scope. Resolve IServiceProvider from the scope.",
                nameof(provider));
        return Resolve(registration, scope);
    }

    private bool HasOwnArguments(ReflectionActivator activator) =>
        AutofacInternals.OwnParametersOf(activator).Length > 0
        || Stages.Any(stage => stage.Phase == PipelinePhase.ParameterSelection);
}
