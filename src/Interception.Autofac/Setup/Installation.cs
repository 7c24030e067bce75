using Autofac;
using Autofac.Builder;
using Autofac.Core;
using Autofac.Core.Lifetime;
using Autofac.Core.Registration;
using Microsoft.Extensions.Hosting;

namespace Interception.Autofac;

/// <summary>Connects the scan, discovery and the lifecycle hooks to a container.</summary>
internal static class Installation
{
    extension(ContainerSetup)
    {
        /// <summary>The builder's set-up, which is added if it has none of its own.</summary>
        public static ContainerSetup Install(ContainerBuilder builder)
        {
            var isFirst = ContainerSetup.Find(builder.Properties) is null;
            var setup = ContainerSetup.OwnedBy(builder.Properties);
            if (isFirst)
            {
                Connect(builder, setup);
            }

            return setup;
        }
    }

    /// <summary>The registry's module loader. Loading modules turns interception on.</summary>
    public static ModuleLoader LoaderFor(IComponentRegistryBuilder registry) => ModuleLoader.For(registry, ContainerSetup.Install);

    private static void Connect(ContainerBuilder builder, ContainerSetup setup)
    {
        Platform.Verify();
        AutofacInternals.Verify();
        builder.RegisterCallback(registry =>
        {
            // Child scopes inherit both handlers. Each has a source for its parent's services, even if it has no registration.
            registry.RegistrationSourceAdded += (_, e) => RegistryScan.Of(e.ComponentRegistry);
            registry.Registered += (_, e) => RegistryScan.Of(e.ComponentRegistryBuilder).Add(e.ComponentRegistration);
        });
        builder.RegisterSource(new ComponentSource());
        RegisterHostServices(builder);
        builder.Register(context => new Reflector(RegistryScan.Of(context.ComponentRegistry).Setup.Planner));
        builder.Register(context => RegistryScan.Of(context.ComponentRegistry).Discovery);
        builder.Register(context => RegistryScan.Of(context.ComponentRegistry).Plan);

        builder.RegisterType<HookRunner>().SingleInstance();
        setup.Checks.Add(RuleCheck.Run);
        setup.Checks.Add(HookCheck.Run);
        setup.ProductChecks.Add(HookCheck.RunOnProduct);

        builder.RegisterBuildCallback(scope =>
        {
            scope.ChildLifetimeScopeBeginning += OnScopeBeginning;
            var scan = RegistryScan.Of(scope.ComponentRegistry);
            scan.Finish();
            MvcCheck.Verify(scope, scan);
            setup.Log.Open(new ScopeServices(scope), scan.Plan);
        });
    }

    private static void RegisterHostServices(ContainerBuilder builder)
    {
        var provider = RegistrationBuilder.ForDelegate((context, _) => new ScopeServices(context.Resolve<ILifetimeScope>())).As<IServiceProvider>();
        var hooks = RegistrationBuilder.ForType<HostedHooks>().As<IHostedService>().SingleInstance();
        builder.RegisterSource(new UnseenRegistration(provider.CreateRegistration(), IsComplete) { IsFallback = true });
        builder.RegisterSource(new UnseenRegistration(hooks.CreateRegistration(), IsComplete));

        bool IsComplete() => RegistryScan.Of(builder.ComponentRegistryBuilder).IsComplete;
    }

    private static void OnScopeBeginning(object? sender, LifetimeScopeBeginningEventArgs e)
    {
        var scope = e.LifetimeScope;
        scope.ChildLifetimeScopeBeginning += OnScopeBeginning;
        if (scope.ComponentRegistry != ((ISharingLifetimeScope)scope).ParentLifetimeScope!.ComponentRegistry)
        {
            RegistryScan.Of(scope.ComponentRegistry).Finish();
        }
    }
}
