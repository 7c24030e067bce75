using System.Diagnostics.CodeAnalysis;
using System.Reflection;

namespace Interception.DependencyInjection;

/// <summary>A <see cref="ServiceDescriptor"/> in the core's terms, or one closed form of an open generic's.</summary>
[UnconditionalSuppressMessage("AOT", "IL3050", Justification = "It closes only what the container itself would.")]
internal sealed class DescribedService(ServiceDescriptor descriptor, ServiceTable table, Type? closedService = null)
    : Registration
{
    public ServiceDescriptor Descriptor => descriptor;

    public Type Service => closedService ?? descriptor.ServiceType;

    public bool IsOpenGeneric => Service.IsGenericTypeDefinition && DeclaredType.IsGenericTypeDefinition;

    public object? Instance =>
        descriptor.IsKeyedService ? descriptor.KeyedImplementationInstance : descriptor.ImplementationInstance;

    public override Type DeclaredType => field ??= Constructed ?? Instance?.GetType() ?? DeclaredByFactory;

    public override Type[] Services => [Service];

    public override ProvidedBy ProvidedBy =>
        Constructed is not null ? ProvidedBy.Type : Instance is not null ? ProvidedBy.Instance : ProvidedBy.Factory;

    public override Lifetime Lifetime => descriptor.Lifetime switch
    {
        ServiceLifetime.Singleton => Lifetime.Singleton,
        ServiceLifetime.Scoped => Lifetime.Scoped,
        _ => Lifetime.Transient,
    };

    public override RegistrationRole Role => RegistrationRole.Service;

    public override ConstructorInfo[] Constructors => WovenClass.WithoutTwins(Constructed?.GetConstructors() ?? []);

    protected override object Identity => (descriptor, Service);

    private Type? Constructed =>
        closedService is null
            ? ClassOf(descriptor)
            : ClassOf(descriptor)!.MakeGenericType(closedService.GenericTypeArguments);

    // A delegate keeps its own type when it is passed as one that returns object.
    private Type DeclaredByFactory
    {
        get
        {
            Delegate factory = descriptor.IsKeyedService
                ? descriptor.KeyedImplementationFactory!
                : descriptor.ImplementationFactory!;
            var returned = factory.GetType().GenericTypeArguments[^1];
            return returned.IsAssignableTo(Service) ? returned : Service;
        }
    }

    /// <summary>The class that the container constructs, if it constructs one.</summary>
    public static Type? ClassOf(ServiceDescriptor descriptor) =>
        descriptor.IsKeyedService ? descriptor.KeyedImplementationType : descriptor.ImplementationType;

    /// <summary>One closed form of an open generic.</summary>
    /// <exception cref="ArgumentException">Its class's constraints rule the type arguments out.</exception>
    public DescribedService Close(Type[] typeArguments)
    {
        _ = DeclaredType.MakeGenericType(typeArguments);
        return new(descriptor, table, Service.MakeGenericType(typeArguments));
    }

    // The container gives out the last registration of a service by itself, and any other only among all of them.
    public override object Resolve(IServiceProvider provider)
    {
        if (descriptor.ServiceKey == KeyedService.AnyKey)
        {
            throw new InvalidOperationException(
                $"{Names.Full(Class)} is registered for any key. Resolve it from the container, with one.");
        }

        var all = table.FindAll(Service, descriptor.ServiceKey).ToList();
        var isDefault = all.FindLast(other => other.Descriptor.ServiceType == Service)?.Equals(this) == true;
        return (isDefault, descriptor.ServiceKey) switch
        {
            (true, null) => provider.GetRequiredService(Service),
            (true, var key) => provider.GetRequiredKeyedService(Service, key),
            (false, null) => provider.GetServices(Service).ElementAt(all.IndexOf(this))!,
            (false, var key) => provider.GetKeyedServices(Service, key).ElementAt(all.IndexOf(this))!,
        };
    }
}
