using Autofac.Core;
using Autofac.Features.Decorators;

namespace Interception.Autofac;

/// <summary>Shows decorators and their conditions the real classes, where Autofac would show the proxy types.</summary>
internal static class DecoratorConditions
{
    public static void LookThroughProxies(IEnumerable<Service> services)
    {
        foreach (var service in services.OfType<DecoratorService>())
        {
            var condition = service.Condition;
            AutofacInternals.SetCondition(service, context =>
            {
                if (IsProxy(context.ImplementationType) || context.AppliedDecoratorTypes.Any(IsProxy))
                {
                    AutofacInternals.SetTypes(
                        context, Real(context.ImplementationType), [.. context.AppliedDecoratorTypes.Select(Real)]);
                }

                return condition(context);
            });
        }
    }

    private static bool IsProxy(Type type) => ProxyType.Find(type) is not null;

    private static Type Real(Type type) => ProxyType.Find(type)?.RealType ?? type;
}
