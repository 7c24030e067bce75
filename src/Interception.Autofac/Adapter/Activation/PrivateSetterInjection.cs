using System.Reflection;
using Autofac;
using Autofac.Core;
using Autofac.Core.Resolving.Pipeline;

namespace Interception.Autofac;

/// <summary>
/// Reflection on a subclass hides its base class's private setters, so Autofac would no longer inject through them.
/// This does it for each <c>PropertiesAutowired</c> of the registration, with that one's selector and at its time.
/// </summary>
internal sealed class PrivateSetterInjection(
    InterceptedService service,
    PropertyInfo[] injectable,
    List<(IPropertySelector Selector, bool IsDeferred)> wirings) : IResolveMiddleware
{
    private readonly PropertyInfo[] _hidden = Array.FindAll(injectable, IsHidden);

    public PipelinePhase Phase => PipelinePhase.Activation;

    /// <summary>Adds the stage, if the class has a private setter.</summary>
    public static void AddTo(IResolvePipelineBuilder pipeline, Type real, InterceptedService service)
    {
        PropertyInfo[] injectable =
            [.. real.GetRuntimeProperties().Where(property => AttributeReader.Loadable(property, IsInjectable, false))];
        if (!Array.Exists(injectable, IsHidden))
        {
            return;
        }

        var wirings = pipeline.Middleware.Where(AutofacInternals.IsPropertyWiring).Select(TakeOver).ToList();
        pipeline.Use(new PrivateSetterInjection(service, injectable, wirings));
    }

    public void Execute(ResolveRequestContext context, Action<ResolveRequestContext> next)
    {
        // For an InjectProperties that the application calls by hand, which no stage sees. The constructor may be the
        // first to.
        if (service.DeclaredBinding is { Plan.Strategy.ReplacesConstructor: true } binding)
        {
            AutofacInternals.HintInjectableProperties(binding.Runnable.TypeToConstruct, injectable);
        }

        next(context);
        if (context.Instance is not { } instance || !IsProxy(instance))
        {
            return;
        }

        foreach (var (selector, isDeferred) in wirings)
        {
            if (isDeferred)
            {
                context.RequestCompleting += (_, completing) => Inject(instance, selector, completing.RequestContext);
            }
            else
            {
                Inject(instance, selector, context);
            }
        }
    }

    public override string ToString() => nameof(PrivateSetterInjection);

    private static (IPropertySelector Selector, bool IsDeferred) TakeOver(IResolveMiddleware wiring)
    {
        var (selector, isDeferred) = AutofacInternals.ReadPropertyWiring(wiring);
        var narrowed = selector as AllButHidden ?? new AllButHidden(selector);
        AutofacInternals.SetPropertySelector(wiring, narrowed);
        return (narrowed.Original, isDeferred);
    }

    private static bool IsProxy(object instance) => ProxyType.Find(instance.GetType()) is not null;

    private static bool IsHidden(PropertyInfo property) => property.SetMethod!.IsPrivate;

    // Autofac injects no struct but an enum, and no collection of structs.
    private static bool IsInjectable(PropertyInfo property)
    {
        var type = property.PropertyType;
        var isCollection = type is { IsInterface: true, GenericTypeArguments.Length: 1 }
            && type.Namespace == typeof(IEnumerable<>).Namespace;
        var item = isCollection ? type.GenericTypeArguments[0] : type.GetElementType();
        var holdsStructs = (type.IsValueType && !type.IsEnum) || item is { IsValueType: true };
        return property.SetMethod is { IsStatic: false } && property.GetIndexParameters().Length == 0 && !holdsStructs;
    }

    private static bool TryFindValue(PropertyInfo property, ResolveRequestContext context, Type real, out object? value)
    {
        // A constructor's parameter named "value" is not meant for every setter.
        var setterParameter = property.SetMethod!.GetParameters()[0];
        var given = context.Parameters.Where(parameter => parameter is not NamedParameter { Name: "value" });
        foreach (var parameter in given)
        {
            if (parameter.CanSupplyValue(setterParameter, context, out var supply))
            {
                value = supply();
                return true;
            }
        }

        var owner = new NamedParameter(ResolutionExtensions.PropertyInjectedInstanceTypeNamedParameter, real);
        return context.TryResolveService(new TypedService(property.PropertyType), [owner], out value);
    }

    private void Inject(object instance, IPropertySelector selector, ResolveRequestContext context)
    {
        foreach (var property in _hidden)
        {
            if (selector.InjectProperty(property, instance)
                && TryFindValue(property, context, property.ReflectedType!, out var value))
            {
                property.SetValue(instance, value, BindingFlags.DoNotWrapExceptions, null, null, null);
            }
        }
    }

    /// <summary>
    /// Keeps Autofac's own stage from injecting them a second time, whether or not it still has the hint.
    /// </summary>
    private sealed class AllButHidden(IPropertySelector original) : IPropertySelector
    {
        public IPropertySelector Original => original;

        public bool InjectProperty(PropertyInfo propertyInfo, object instance) =>
            !(IsHidden(propertyInfo) && IsProxy(instance)) && original.InjectProperty(propertyInfo, instance);
    }
}
