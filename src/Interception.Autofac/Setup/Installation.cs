using Autofac;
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
        builder.RegisterCallback(registry => registry.Registered += (_, e) => RegistryScan.Of(e.ComponentRegistryBuilder).Add(e.ComponentRegistration));
        builder.RegisterSource(new ComponentSource());
        builder.RegisterSource(new ServiceProviderSource(() => RegistryScan.Of(builder.ComponentRegistryBuilder).IsChecked));
        builder.Register(context => new Reflector(RegistryScan.Of(context.ComponentRegistry).Setup.Planner));
        builder.Register(context => RegistryScan.Of(context.ComponentRegistry).Discovery);
        builder.Register(context => RegistryScan.Of(context.ComponentRegistry).Plan);

        builder.RegisterType<HookRunner>().SingleInstance();
        builder.RegisterType<HostedHooks>().As<IHostedService>().SingleInstance().PreserveExistingDefaults();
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
