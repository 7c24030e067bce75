using System.Reflection;
using System.Runtime.CompilerServices;
using Autofac;
using Autofac.Builder;
using Autofac.Core;
using Autofac.Core.Activators.Reflection;
using Autofac.Core.Registration;
using Autofac.Core.Resolving.Pipeline;
using Autofac.Features.Decorators;
using Autofac.Util.Cache;

namespace Interception.Autofac;

/// <summary>Everything that the library needs of Autofac and cannot get through its public API.</summary>
internal static class AutofacInternals
{
    private const BindingFlags Private = BindingFlags.Instance | BindingFlags.NonPublic;

    private static readonly Lazy<Members> Found = new(() => new Members());

    /// <summary>Autofac's compiled constructors. It looks here before it compiles one, which is how a proxy's gets in.</summary>
    public static ReflectionCacheDictionary<ConstructorInfo, Func<object?[], object>> Constructors =>
        ReflectionCacheSet.Shared.GetOrCreateCache<ReflectionCacheDictionary<ConstructorInfo, Func<object?[], object>>>("ConstructorBinderFactory");

    /// <summary>The class of registration that stands, in a child scope, for one of a parent.</summary>
    public static Type ExternalRegistration => Found.Value.ExternalRegistration;

    /// <summary>
    /// Has Autofac inject the real class's properties into its subclass, where reflection hides private setters. That lasts
    /// as long as the returned object is kept.
    /// </summary>
    public static object? InjectAsInto(Type real, Type subclass)
    {
        if (!real.GetRuntimeProperties().Any(property => property.SetMethod is { IsPrivate: true, IsStatic: false }))
        {
            return null;
        }

        var caches = ReflectionCacheSet.Shared;
        var properties = (IEnumerable<PropertyInfo>)Found.Value.InjectableProperties.Invoke(null, [real])!;
        caches.GetOrCreateCache<ReflectionCacheDictionary<Type, IReadOnlyList<PropertyInfo>>>("AutowiringInjectableProperties")[subclass] = [.. properties];
        return caches;
    }

    /// <summary>Throws if this version of Autofac is built differently.</summary>
    public static void Verify() => _ = Found.Value;

    public static void SetFinder(ReflectionActivator activator, IConstructorFinder finder) => Found.Value.Finder.SetValue(activator, finder);

    /// <summary>Whether the registration has parameters of its own, beyond the two by which Autofac wires any constructor.</summary>
    public static bool HasOwnParameters(ReflectionActivator activator) => ((Parameter[])Found.Value.Parameters.GetValue(activator)!).Length > 2;

    public static Parameter[] OwnParametersOf(ReflectionActivator activator) => ((Parameter[])Found.Value.Parameters.GetValue(activator)!)[..^2];

    /// <summary>A registry's sources, in the order of their registration. The last supplies a service's default.</summary>
    public static IEnumerable<IRegistrationSource> SourcesOf(IComponentRegistryServices tracker) => ((IEnumerable<IRegistrationSource>)Found.Value.Sources.GetValue(tracker)!).Reverse();

    /// <summary>Autofac 8.0 keeps them in a list and later versions in a stack, the last first in both.</summary>
    public static void SetSources(IComponentRegistryServices tracker, IEnumerable<IRegistrationSource> sources) => Found.Value.Sources.SetValue(
        tracker, Found.Value.Sources.FieldType == typeof(Stack<IRegistrationSource>) ? new Stack<IRegistrationSource>(sources) : sources.Reverse().ToList());

    /// <summary>What is behind a registry, or behind its builder: the only way to query one that is still being built.</summary>
    public static IComponentRegistryServices TrackerOf(object registry) =>
        (IComponentRegistryServices)(registry is IComponentRegistry ? Found.Value.RegistryTracker : Found.Value.BuilderTracker).GetValue(registry)!;

    public static List<IServiceMiddlewareSource> MiddlewareSourcesOf(IComponentRegistryServices tracker) =>
        (List<IServiceMiddlewareSource>)Found.Value.MiddlewareSources.GetValue(tracker)!;

    /// <summary>The open generic classes that a registry has, in the order of their registration.</summary>
    public static IEnumerable<(Type Type, RegistrationData Data)> OpenGenericsOf(IComponentRegistryServices tracker) =>
        SourcesOf(tracker).Select(WatchedSource.Unwrap).SelectMany(Found.Value.OpenGeneric.Read);

    public static IEnumerable<(Type Type, RegistrationData Data)> GenericDecoratorsOf(IComponentRegistryServices tracker) =>
        MiddlewareSourcesOf(tracker).SelectMany(Found.Value.GenericDecorator.Read);

    /// <summary>The registration itself, without the wrapper by which a child scope keeps a singleton to itself.</summary>
    public static IComponentRegistration Unwrap(IComponentRegistration registration) =>
        registration.GetType() == Found.Value.Wrapped.DeclaringType ? Unwrap((IComponentRegistration)Found.Value.Wrapped.GetValue(registration)!) : registration;

    /// <summary>The decorator's registration, or null for any other middleware.</summary>
    public static IComponentRegistration? DecoratorOf(IResolveMiddleware middleware) =>
        middleware.GetType() == Found.Value.Decorator.DeclaringType ? (IComponentRegistration?)Found.Value.Decorator.GetValue(middleware) : null;

    public static void SetDecorator(IResolveMiddleware middleware, IComponentRegistration registration) => Found.Value.Decorator.SetValue(middleware, registration);

    /// <summary>The setter is protected, and so part of the API that Autofac keeps.</summary>
    [UnsafeAccessor(UnsafeAccessorKind.Method, Name = "set_ResolvePipeline")]
    public static extern void SetPipeline(ComponentRegistration registration, IResolvePipeline pipeline);

    public static void SetCondition(DecoratorService service, Func<IDecoratorContext, bool> condition) => Found.Value.Condition.SetValue(service, condition);

    public static void SetTypes(IDecoratorContext context, Type implementation, Type[] decorators)
    {
        Found.Value.DecoratedType.SetValue(context, implementation);
        Found.Value.DecoratorTypes.SetValue(context, decorators);
    }

    private static FieldInfo Field(string type, string name) =>
        typeof(ContainerBuilder).Assembly.GetType($"Autofac.{type}")?.GetField(name, Private) ?? throw Unsupported($"{type}.{name}");

    private static NotSupportedException Unsupported(string what) =>
        new($"Interception does not work with Autofac {typeof(ContainerBuilder).Assembly.GetName().Version}, which has changed {what}. "
            + "Update Interception, or go back to an Autofac version that it supports.");

    private sealed class Members
    {
        public Members()
        {
            // Binding a real constructor has to leave it in the cache that we know.
            var caches = ReflectionCacheSet.Shared;
            if (!Constructors.ContainsKey(new ConstructorBinder(typeof(object).GetConstructors()[0]).Constructor))
            {
                throw Unsupported("how it caches constructors");
            }

            GC.KeepAlive(caches);
        }

        public FieldInfo Finder { get; } = Field("Core.Activators.Reflection.ReflectionActivator", "<ConstructorFinder>k__BackingField");

        public MethodInfo InjectableProperties { get; } =
            typeof(ContainerBuilder).Assembly.GetType("Autofac.Core.Activators.Reflection.AutowiringPropertyInjector")?.GetMethod("GetInjectableProperties", BindingFlags.Static | BindingFlags.NonPublic)
            ?? throw Unsupported("how it finds properties");

        public FieldInfo Parameters { get; } = Field("Core.Activators.Reflection.ReflectionActivator", "_defaultParameters");

        public FieldInfo BuilderTracker { get; } = Field("Core.Registration.ComponentRegistryBuilder", "_registeredServicesTracker");

        public FieldInfo RegistryTracker { get; } = Field("Core.Registration.ComponentRegistry", "_registeredServicesTracker");

        public FieldInfo Sources { get; } = Field("Core.Registration.DefaultRegisteredServicesTracker", "_dynamicRegistrationSources");

        public FieldInfo MiddlewareSources { get; } = Field("Core.Registration.DefaultRegisteredServicesTracker", "_servicePipelineSources");

        public Type ExternalRegistration { get; } =
            typeof(ContainerBuilder).Assembly.GetType("Autofac.Core.Registration.ExternalComponentRegistration") ?? throw Unsupported("how a scope sees its parent's registrations");

        public FieldInfo Wrapped { get; } = Field("Core.Registration.ComponentRegistrationLifetimeDecorator", "_inner");

        public FieldInfo Decorator { get; } = Field("Features.Decorators.DecoratorMiddleware", "_decoratorRegistration");

        public FieldInfo Condition { get; } = Field("Features.Decorators.DecoratorService", "<Condition>k__BackingField");

        public FieldInfo DecoratedType { get; } = Field("Features.Decorators.DecoratorContext", "<ImplementationType>k__BackingField");

        public FieldInfo DecoratorTypes { get; } = Field("Features.Decorators.DecoratorContext", "<AppliedDecoratorTypes>k__BackingField");

        public GenericSource OpenGeneric { get; } = new("Features.OpenGenerics.OpenGenericRegistrationSource");

        public GenericSource GenericDecorator { get; } = new("Features.Decorators.OpenGenericDecoratorMiddlewareSource");
    }

    private sealed class GenericSource(string type)
    {
        private readonly FieldInfo _activator = Field(type, "_activatorData");
        private readonly FieldInfo _data = Field(type, "_registrationData");

        public IEnumerable<(Type, RegistrationData)> Read(object source) => source.GetType() == _data.DeclaringType
            ? [(((ReflectionActivatorData)_activator.GetValue(source)!).ImplementationType, (RegistrationData)_data.GetValue(source)!)]
            : [];
    }
}
