using System.Collections.Concurrent;

namespace Interception.DependencyInjection;

/// <summary>
/// Gives the descriptor that carries out a registration's plan. It is always of the registration's own kind, so that the container's
/// choice of a constructor, its keys, validation and disposal stay as they are.
/// </summary>
/// <remarks>
/// A type stays if it is woven, and is otherwise swapped for a proxy type with the same constructors. Both attach themselves.
/// A factory gets another around it. An instance stays if it is woven, and is otherwise swapped for its proxy.
/// </remarks>
internal sealed class DescriptorRewriter(InterceptedContainer container)
{
    private readonly ConcurrentDictionary<Type, Lazy<Type>> _components = [];
    private readonly List<Action<IScopeAdapter>> _instancesToConnect = [];

    /// <summary>Plans a registration that may make a marked object. Null for any other.</summary>
    public InterceptedService? Track(Registration registration, int place)
    {
        var declared = registration.DeclaredType;
        var mayMakeOtherClass = registration.ProvidedBy switch
        {
            ProvidedBy.Factory => !declared.IsSealed && !Framework.IsThisLibrary(declared),
            ProvidedBy.Instance => ProxyType.Find(declared) is not null || CastleProxies.IsProxyType(declared),
            _ => false,
        };
        var isMarked = !declared.IsGenericTypeDefinition && InterceptedService.DeclaredClassOf(declared, container) is not null;

        // The container disposes what it hands out, which is the proxy, so a marker on Dispose holds.
        return mayMakeOtherClass || isMarked ? container.Track(registration, isOwned: false, place) : null;
    }

    /// <summary>Call it once the container is verified.</summary>
    public ServiceDescriptor Rewrite(DescribedService registration, InterceptedService service) => registration.ProvidedBy switch
    {
        ProvidedBy.Type => RewriteType(registration.Descriptor, service.DeclaredBinding),
        ProvidedBy.Instance => RewriteInstance(registration, service),
        _ => RewriteFactory(registration.Descriptor, service),
    };

    /// <summary>Starts interception on the registered instances, whose interceptors need the built container.</summary>
    public void ConnectInstances(IScopeAdapter root) => _instancesToConnect.ForEach(connect => connect(root));

    /// <summary>Makes an interceptor, guard or pipe that nothing registers. It may have markers of its own.</summary>
    public object ConstructComponent(IServiceProvider services, Type type) =>
        ActivatorUtilities.CreateInstance(services, _components.GetOrAdd(type, static (key, self) => new(() => self.TypeForComponent(key)), this).Value);

    private static object Intercept(ProxyBinding binding, object instance, IScopeAdapter scope, object? shell = null) =>
        binding.Intercept(instance, scope, scope, static (owner, component) => owner.GetComponent(component), shell);

    private static object InterceptProduct(object instance, InterceptedService service, IServiceProvider services)
    {
        if (instance is null || service.IsKnownToBePlain(instance))
        {
            return instance!;
        }

        var scope = ProviderScope.Of(services);
        return service.BindingFor(instance, scope) is { } binding ? Intercept(binding, instance, scope) : instance;
    }

    private static ServiceDescriptor RewriteFactory(ServiceDescriptor original, InterceptedService service)
    {
        if (original.IsKeyedService)
        {
            var keyed = original.KeyedImplementationFactory!;
            object Make(IServiceProvider services, object? key) => InterceptProduct(keyed(services, key), service, services);
            return new(original.ServiceType, original.ServiceKey, Make, original.Lifetime);
        }

        var factory = original.ImplementationFactory!;
        return new(original.ServiceType, services => InterceptProduct(factory(services), service, services), original.Lifetime);
    }

    private ServiceDescriptor RewriteType(ServiceDescriptor original, ProxyBinding binding)
    {
        var type = TypeToConstruct(binding);
        return type == DescribedService.ClassOf(original) ? original : new(original.ServiceType, original.ServiceKey, type, original.Lifetime);
    }

    private Type TypeForComponent(Type type)
    {
        var registration = new UndescribedService(type, RegistrationRole.Service);
        if (Track(registration, place: int.MaxValue) is not { } service)
        {
            return type;
        }

        service.DeclaredBinding.ThrowIfFailed();
        return TypeToConstruct(service.DeclaredBinding);
    }

    private Type TypeToConstruct(ProxyBinding binding)
    {
        var type = binding.Plan.Proxy is ProxyKind.None or ProxyKind.Woven ? binding.Plan.Registered.RuntimeType : binding.Factory.Type;
        container.SelfAttaching.Use(type, binding);
        return type;
    }

    private ServiceDescriptor RewriteInstance(DescribedService registration, InterceptedService service)
    {
        var (original, instance) = (registration.Descriptor, registration.Instance!);
        var shell = service.ProxyFactoryFor(instance)?.NewShell();
        _instancesToConnect.Add(root =>
        {
            if (service.BindingFor(instance, root) is { } binding)
            {
                Intercept(binding, instance, root, shell);
            }
        });
        return shell is null ? original : new(original.ServiceType, original.ServiceKey, shell);
    }
}
