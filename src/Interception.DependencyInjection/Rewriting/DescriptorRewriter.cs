using System.Collections.Concurrent;

namespace Interception.DependencyInjection;

/// <summary>
/// Gives the descriptor that carries out a registration's plan. It is always of the registration's own kind, so that
/// the container's choice of a constructor, its keys, validation and disposal stay as they are.
/// </summary>
/// <remarks>
/// A type stays if it is woven, and is otherwise swapped for a proxy type with the same constructors. Both attach
/// themselves. An open generic is swapped as it is closed. A factory gets another around it. An instance stays if it is
/// woven, and is otherwise swapped for its proxy.
/// </remarks>
internal sealed class DescriptorRewriter(InterceptedContainer container)
{
    private readonly ConcurrentDictionary<Registration, Lazy<Type>> _metLate = [];
    private readonly List<Action<IScopeAdapter>> _instancesToConnect = [];

    /// <summary>Plans a registration that may make a marked object. Null for any other.</summary>
    public InterceptedService? Track(Registration registration, int place)
    {
        var declared = registration.DeclaredType;
        var mayMakeOtherClass = registration.ProvidedBy switch
        {
            ProvidedBy.Factory => !declared.IsSealed && !IsPlumbing(declared),
            ProvidedBy.Instance => ProxyType.Find(declared) is not null || CastleProxies.IsProxyType(declared),
            _ => false,
        };
        var isMarked = !declared.IsGenericTypeDefinition
            && InterceptedService.DeclaredClassOf(declared, container) is not null;

        // The container disposes what it hands out, which is the proxy, so a marker on Dispose holds.
        return mayMakeOtherClass || isMarked ? container.Track(registration, isOwned: false, place) : null;
    }

    /// <summary>Call it once the container is verified.</summary>
    /// <param name="registration">The registration.</param>
    /// <param name="service">What <see cref="Track"/> has given for it.</param>
    public ServiceDescriptor Rewrite(DescribedService registration, InterceptedService? service) =>
        registration.ProvidedBy switch
        {
            ProvidedBy.Type when MayCloseAsMarked(registration) => RewriteOpenGeneric(registration),
            _ when service is null => registration.Descriptor,
            ProvidedBy.Type => RewriteType(registration.Descriptor, service.DeclaredBinding),
            ProvidedBy.Instance => RewriteInstance(registration, service),
            _ => RewriteFactory(registration.Descriptor, service),
        };

    /// <summary>Starts interception on the registered instances, which needs the built container.</summary>
    public void ConnectInstances(IScopeAdapter root) => _instancesToConnect.ForEach(connect => connect(root));

    /// <summary>Makes an interceptor, guard or pipe that nothing registers. It may have markers of its own.</summary>
    public object ConstructComponent(IServiceProvider services, Type type) =>
        ActivatorUtilities.CreateInstance(
            services, TypeForLate(new UndescribedService(type, RegistrationRole.Service)));

    // The library's other public types, such as IErrorHandler, are for the application to implement, and perhaps mark.
    private static bool IsPlumbing(Type service) =>
        Framework.IsThisLibrary(service) && (!service.IsPublic || service == typeof(IInterceptionScope));

    private static object InterceptProduct(
        object instance, InterceptedService service, IServiceProvider services, object? key)
    {
        if (instance is null || service.IsKnownToBePlain(instance))
        {
            return instance!;
        }

        var scope = ProviderScope.Of(services, key);
        try
        {
            return service.BindingFor(instance, scope) is { } binding
                ? binding.InterceptOutsideRequest(instance, scope)
                : instance;
        }
        catch when (FinishedObjects.ReceiversOf(instance) is [])
        {
            // The container would have disposed it, but now never gets it. One that is intercepted already has another
            // owner.
            Ownership.Abandon(instance);
            throw;
        }
    }

    private static ServiceDescriptor RewriteFactory(ServiceDescriptor original, InterceptedService service)
    {
        if (original.IsKeyedService)
        {
            var keyed = original.KeyedImplementationFactory!;
            object Make(IServiceProvider services, object? key) =>
                InterceptProduct(keyed(services, key), service, services, key);
            return new(original.ServiceType, original.ServiceKey, Make, original.Lifetime);
        }

        var factory = original.ImplementationFactory!;
        object MakeWithoutKey(IServiceProvider services) =>
            InterceptProduct(factory(services), service, services, key: null);
        return new(original.ServiceType, MakeWithoutKey, original.Lifetime);
    }

    private static Type WithKeyOf(ServiceDescriptor descriptor, Type type) =>
        descriptor.IsKeyedService ? KeyedWovenClass.For(type) : type;

    private ServiceDescriptor RewriteType(ServiceDescriptor original, ServiceBinding binding)
    {
        var type = WithKeyOf(original, TypeToConstruct(binding));
        return type == DescribedService.ClassOf(original)
            ? original
            : new(original.ServiceType, original.ServiceKey, type, original.Lifetime);
    }

    // A rule may match a closed form and not the open class.
    private bool MayCloseAsMarked(DescribedService registration) =>
        registration.IsOpenGeneric
        && (container.Setup.Options.Rules.Count > 0 || container.Planner.IsRelevant(registration.DeclaredType));

    private ServiceDescriptor RewriteOpenGeneric(DescribedService open)
    {
        var original = open.Descriptor;
        Type Close(Type[] arguments) => WithKeyOf(original, TypeForLate(open.Close(arguments)));
        var closing = new OpenGenericClass(open.DeclaredType, Close);
        return new(original.ServiceType, original.ServiceKey, closing, original.Lifetime);
    }

    private Type TypeForLate(Registration registration) =>
        _metLate.GetOrAdd(registration, static (key, self) => new(() => self.PlanLate(key)), this).Value;

    private Type PlanLate(Registration registration)
    {
        if (Track(registration, place: int.MaxValue) is not { } service)
        {
            return registration.DeclaredType;
        }

        service.DeclaredBinding.ThrowIfFailed();
        return TypeToConstruct(service.DeclaredBinding);
    }

    private Type TypeToConstruct(ServiceBinding binding)
    {
        var type = binding.Runnable.TypeToConstruct;
        container.SelfAttaching.Use(type, binding);
        return type;
    }

    private ServiceDescriptor RewriteInstance(DescribedService registration, InterceptedService service)
    {
        var (original, instance) = (registration.Descriptor, registration.Instance!);
        var wrapper = service.NewWrapperFor(instance);
        _instancesToConnect.Add(root =>
        {
            if (service.BindingFor(instance, root) is { } binding)
            {
                // Its interceptors wait for the first call. Constructed now, one could call an instance that is not
                // connected yet.
                binding.Intercept(instance, root, root, static (_, _) => null!, wrapper);
            }
        });
        return wrapper is null ? original : new(original.ServiceType, original.ServiceKey, wrapper);
    }
}
