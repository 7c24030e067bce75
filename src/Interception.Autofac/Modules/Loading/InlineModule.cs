using Autofac;
using Autofac.Core.Registration;

namespace Interception.Autofac;

/// <summary>Gives code that has only a registry a builder, whose registrations go in at once.</summary>
internal sealed class InlineModule(Action<ContainerBuilder> load) : Module
{
    public static void Run(IComponentRegistryBuilder registry, Action<ContainerBuilder> load) =>
        new InlineModule(load).Configure(registry);

    protected override void Load(ContainerBuilder builder) => load(builder);
}
