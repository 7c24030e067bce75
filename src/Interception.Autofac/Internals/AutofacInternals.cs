using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using Autofac;
using Autofac.Builder;
using Autofac.Core;
using Autofac.Core.Activators.Delegate;
using Autofac.Core.Activators.Reflection;
using Autofac.Core.Registration;
using Autofac.Core.Resolving.Pipeline;
using Autofac.Features.Decorators;
using Autofac.Util.Cache;

namespace Interception.Autofac;

/// <summary>
/// Everything that the library needs of Autofac and cannot get through its public API. docs/architecture.md has the
/// reasons.
/// </summary>
internal static class AutofacInternals
{
    private static readonly PrivateMembers Library = new(typeof(ContainerBuilder).Assembly, "Autofac");
    private static readonly Lazy<Members> Lookup = new(() => new Members());

    private static Members Found => Lookup.Value;

    /// <summary>Throws if this version of Autofac is built differently.</summary>
    public static void Verify() => _ = Found;

    public static void SetFinder(ReflectionActivator activator, IConstructorFinder finder) =>
        Found.Finder.SetValue(activator, finder);

    public static void SetSelector(ReflectionActivator activator, IConstructorSelector selector) =>
        Found.Selector.SetValue(activator, selector);

    /// <summary>What calls the binder's constructor.</summary>
    public static Func<object?[], object> FactoryOf(ConstructorBinder binder) =>
        (Func<object?[], object>)Found.Factory.GetValue(binder)!;

    public static void SetFactory(ConstructorBinder binder, Func<object?[], object> factory) =>
        Found.Factory.SetValue(binder, factory);

    /// <summary>What the activator calls to make an object.</summary>
    public static Delegate FunctionOf(DelegateActivator activator) => (Delegate)Found.Function.GetValue(activator)!;

    /// <summary>The registration's parameters, without the two by which Autofac wires any constructor.</summary>
    public static Parameter[] OwnParametersOf(ReflectionActivator activator) =>
        ((Parameter[])Found.Parameters.GetValue(activator)!)[..^2];

    /// <summary>Whether it is the stage that <c>PropertiesAutowired</c> adds.</summary>
    public static bool IsPropertyWiring(IResolveMiddleware stage) =>
        stage.ToString() == nameof(global::Autofac.RegistrationExtensions.PropertiesAutowired);

    public static (IPropertySelector Selector, bool IsDeferred) ReadPropertyWiring(IResolveMiddleware stage)
    {
        var closure = ClosureOf(stage);
        var selector = Library.Read<IPropertySelector>(closure.GetType(), "propertySelector", closure);
        return (selector, Library.Read<bool>(closure.GetType(), "allowCircularDependencies", closure));
    }

    public static void SetPropertySelector(IResolveMiddleware stage, IPropertySelector selector)
    {
        var closure = ClosureOf(stage);
        Library.Field(closure.GetType(), "propertySelector").SetValue(closure, selector);
    }

    /// <summary>Tells Autofac which properties a type has. It forgets that whenever its caches are cleared.</summary>
    public static void HintInjectableProperties(Type type, PropertyInfo[] properties)
    {
        var caches = ReflectionCacheSet.Shared;
        var cache = caches.GetOrCreateCache<ReflectionCacheDictionary<Type, IReadOnlyList<PropertyInfo>>>(
            "AutowiringInjectableProperties", name => throw Library.Changed($"its cache {name}"));
        if (cache.GetValueOrDefault(type) != properties)
        {
            cache[type] = properties;
        }
    }

    /// <summary>
    /// A registry's sources, in the order of their registration. The last supplies a service's default.
    /// </summary>
    public static IEnumerable<IRegistrationSource> SourcesOf(IComponentRegistryServices registry) =>
        ((IEnumerable<IRegistrationSource>)Found.Sources.GetValue(registry)!).Reverse();

    /// <summary>Autofac 8.0 keeps them in a list and later versions in a stack, the last first in both.</summary>
    public static void SetSources(IComponentRegistryServices registry, IEnumerable<IRegistrationSource> sources)
    {
        var isStack = Found.Sources.FieldType == typeof(Stack<IRegistrationSource>);
        Found.Sources.SetValue(
            registry, isStack ? new Stack<IRegistrationSource>(sources) : sources.Reverse().ToList());
    }

    /// <summary>The open generic class that a source supplies, if it is that kind of source.</summary>
    public static OpenGeneric? OpenGenericOf(IRegistrationSource source) => Found.OpenGeneric.Read(source);

    public static IEnumerable<OpenGeneric> GenericDecoratorsOf(IComponentRegistryServices registry) =>
        ((IEnumerable<IServiceMiddlewareSource>)Found.MiddlewareSources.GetValue(registry)!)
            .Select(Found.GenericDecorator.Read)
            .OfType<OpenGeneric>();

    /// <summary>
    /// The registration itself, without the wrapper by which a child scope keeps a singleton to itself.
    /// </summary>
    public static IComponentRegistration Unwrap(IComponentRegistration registration) =>
        registration.GetType() == Found.Wrapped.DeclaringType
            ? Unwrap((IComponentRegistration)Found.Wrapped.GetValue(registration)!)
            : registration;

    public static void SetPipeline(ComponentRegistration registration, IResolvePipeline pipeline) =>
        Found.SetPipeline.Invoke(registration, [pipeline]);

    /// <summary>The decorator's registration, or null for any other middleware.</summary>
    public static IComponentRegistration? DecoratorOf(IResolveMiddleware middleware) =>
        middleware.GetType() == Found.Decorator.DeclaringType
            ? (IComponentRegistration?)Found.Decorator.GetValue(middleware)
            : null;

    public static void SetDecorator(IResolveMiddleware middleware, IComponentRegistration registration) =>
        Found.Decorator.SetValue(middleware, registration);

    public static void SetCondition(DecoratorService service, Func<IDecoratorContext, bool> condition) =>
        Found.Condition.SetValue(service, condition);

    public static void SetTypes(IDecoratorContext context, Type implementation, Type[] decorators)
    {
        Found.DecoratedType.SetValue(context, implementation);
        Found.DecoratorTypes.SetValue(context, decorators);
    }

    private static object ClosureOf(IResolveMiddleware stage) =>
        Library.Read<Delegate>(stage.GetType(), "_callback", stage).Target!;

    [UnconditionalSuppressMessage(
        "Trimming", "IL2057", Justification = "The annotation has the trimmer keep the type of that name.")]
    private static FieldInfo Field([DynamicallyAccessedMembers(PrivateMembers.Fields)] string type, string name) =>
        Library.Field(Type.GetType(type) ?? throw Library.Changed(type.Split(',')[0]), name);

    private static FieldInfo Field<[DynamicallyAccessedMembers(PrivateMembers.Fields)] T>(string name) =>
        Library.Field(typeof(T), name);

    private static FieldInfo FieldBehind<[DynamicallyAccessedMembers(PrivateMembers.Fields)] T>(string property) =>
        Field<T>($"<{property}>k__BackingField");

    [UnconditionalSuppressMessage(
        "Trimming", "IL2110", Justification = "The field that it warns of is kept with the others, and never set.")]
    private sealed class Members
    {
        public FieldInfo Finder { get; } =
            FieldBehind<ReflectionActivator>(nameof(ReflectionActivator.ConstructorFinder));

        public FieldInfo Selector { get; } =
            FieldBehind<ReflectionActivator>(nameof(ReflectionActivator.ConstructorSelector));

        public FieldInfo Factory { get; } = Field<ConstructorBinder>("_factory");

        public FieldInfo Parameters { get; } = Field<ReflectionActivator>("_defaultParameters");

        public FieldInfo Function { get; } = Field<DelegateActivator>("_activationFunction");

        public FieldInfo Sources { get; } =
            Field("Autofac.Core.Registration.DefaultRegisteredServicesTracker, Autofac", "_dynamicRegistrationSources");

        public FieldInfo MiddlewareSources { get; } =
            Field("Autofac.Core.Registration.DefaultRegisteredServicesTracker, Autofac", "_servicePipelineSources");

        public FieldInfo Wrapped { get; } =
            Field("Autofac.Core.Registration.ComponentRegistrationLifetimeDecorator, Autofac", "_inner");

        public MethodInfo SetPipeline { get; } =
            typeof(ComponentRegistration).GetProperty(nameof(ComponentRegistration.ResolvePipeline))?.SetMethod
            ?? throw Library.Changed($"the setter of {nameof(ComponentRegistration.ResolvePipeline)}");

        public FieldInfo Decorator { get; } =
            Field("Autofac.Features.Decorators.DecoratorMiddleware, Autofac", "_decoratorRegistration");

        public FieldInfo Condition { get; } = FieldBehind<DecoratorService>(nameof(DecoratorService.Condition));

        public FieldInfo DecoratedType { get; } =
            FieldBehind<DecoratorContext>(nameof(DecoratorContext.ImplementationType));

        public FieldInfo DecoratorTypes { get; } =
            FieldBehind<DecoratorContext>(nameof(DecoratorContext.AppliedDecoratorTypes));

        public GenericSource OpenGeneric { get; } =
            new("Autofac.Features.OpenGenerics.OpenGenericRegistrationSource, Autofac");

        public GenericSource GenericDecorator { get; } =
            new("Autofac.Features.Decorators.OpenGenericDecoratorMiddlewareSource, Autofac");
    }

    private sealed class GenericSource([DynamicallyAccessedMembers(PrivateMembers.Fields)] string type)
    {
        private readonly FieldInfo _activator = Field(type, "_activatorData");
        private readonly FieldInfo _data = Field(type, "_registrationData");

        public OpenGeneric? Read(object source) => source.GetType() == _data.DeclaringType
            ? new(
                ((ReflectionActivatorData)_activator.GetValue(source)!).ImplementationType,
                (RegistrationData)_data.GetValue(source)!)
            : null;
    }
}
