using Autofac;
using Autofac.Builder;
using Interception.Autofac;

namespace Interception.Tests;

internal sealed partial class TestContainer(ILifetimeScope scope)
{
    public static partial Type ScopeService => typeof(ILifetimeScope);

    public static partial TestContainer Create(TestServices services, Action<InterceptionOptions>? configure)
    {
        var builder = new ContainerBuilder().RegisterInterception(configure);
        foreach (var registration in services.Registrations)
        {
            Array.ForEach(registration.Types, type => Add(builder, registration, type));
        }

        return new(builder.Build());
    }

    public partial TestContainer BeginLifetimeScope() => new(scope.BeginLifetimeScope());

    public partial object Resolve(Type service) => scope.Resolve(service);

    public partial void Dispose() => scope.Dispose();

    private static void Add(ContainerBuilder builder, TestRegistration registration, Type type)
    {
        if (registration.Instance is { } instance)
        {
            Describe(builder.RegisterInstance(instance), registration, type);
        }
        else if (registration.Factory is { } factory)
        {
            var made = RegistrationBuilder.ForDelegate(type, (context, _) => factory(new(context.Resolve<ILifetimeScope>())));
            Describe(made, registration, type);
            builder.RegisterCallback(registry => RegistrationBuilder.RegisterSingleComponent(registry, made));
        }
        else if (type.IsGenericTypeDefinition)
        {
            Describe(builder.RegisterGeneric(type), registration, type);
        }
        else
        {
            Describe(builder.RegisterType(type), registration, type);
        }
    }

    private static void Describe<TData, TStyle>(IRegistrationBuilder<object, TData, TStyle> added, TestRegistration registration, Type type)
    {
        added.As(registration.ServicesOf(type));
        _ = registration.Lifetime switch
        {
            Lifetime.Singleton => added.SingleInstance(),
            Lifetime.Scoped => added.InstancePerLifetimeScope(),
            _ => added.InstancePerDependency(),
        };
    }
}
