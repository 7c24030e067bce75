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
    /// <summary>The builder's set-up, which is added if it has none of its own.</summary>
    public static ContainerSetup Install(ContainerBuilder builder)
    {
        var isFirst = SetupProperty.Find(builder.Properties) is null;
        var setup = SetupProperty.OwnedBy(builder.Properties);
        if (isFirst)
        {
            Platform.Verify();
            AutofacInternals.Verify();
            FollowRegistries(builder);
            RegisterServices(builder);
            RegisterHostServices(builder);
            setup.Use(new HookCheck());
        }

        return setup;
    }

    /// <summary>The registry's module loader. Loading modules turns interception on.</summary>
    public static ModuleLoader LoaderFor(IComponentRegistryBuilder registry) => ModuleLoader.For(registry, Install);

    private static void FollowRegistries(ContainerBuilder builder)
    {
        builder.RegisterCallback(registry =>
        {
            // Child scopes inherit both handlers. Each has a source for its parent's services, even if it has no
            // registration.
            registry.RegistrationSourceAdded += (_, e) => RegistryScan.Of(e.ComponentRegistry);
            registry.Registered += (_, e) => RegistryScan.Of(e.ComponentRegistryBuilder).Add(e.ComponentRegistration);
        });
        builder.RegisterBuildCallback(scope =>
        {
            scope.ChildLifetimeScopeBeginning += OnScopeBeginning;
            var scan = RegistryScan.Of(scope.ComponentRegistry);
            scan.Finish();
            scan.Container.Start(new AutofacScope(scope));
        });
    }

    private static void RegisterServices(ContainerBuilder builder)
    {
        builder.RegisterSource(new ComponentSource());
        builder.Register(context => new AutofacScope(context.Resolve<ILifetimeScope>()))
            .As<IScopeAdapter>()
            .As<IInterceptionScope>();
        builder.Register(context => new Reflector(ContainerOf(context).Planner));
        builder.Register(context => ContainerOf(context).Discovery);
        builder.Register(context => ContainerOf(context).Plan);
        builder.RegisterType<HookRunner>().SingleInstance();

        static InterceptedContainer ContainerOf(IComponentContext context) =>
            RegistryScan.Of(context.ComponentRegistry).Container;
    }

    private static void RegisterHostServices(ContainerBuilder builder)
    {
        var provider =
            RegistrationBuilder.ForDelegate((context, _) => new AutofacScope(context.Resolve<ILifetimeScope>()))
                .As<IServiceProvider>();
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
