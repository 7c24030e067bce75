using System.Reflection;

namespace Interception;

/// <summary>
/// The container constructs a generated subclass in place of the class. The subclass overrides each marked method.
/// </summary>
/// <param name="baseType">The class, or another library's proxy of it.</param>
/// <param name="isExposedAsClass">Whether callers can get at methods that the service's interfaces do not have.</param>
internal sealed class SubclassStrategy(Type baseType, bool isExposedAsClass) : Strategy
{
    public override ProxyKind Kind => ProxyKind.Subclass;

    public override string Name => "subclass proxy";

    public override bool WorksInPlace => true;

    public override bool ReplacesConstructor => true;

    public override Reach ReachOf(MethodPlan method, ServiceFacts service)
    {
        if (service.CanOverride(method))
        {
            return Reach.Full;
        }

        return isExposedAsClass || method.IsGuarded
            ? MissedMethods.NotOverridable(method, service)
            : MissedMethods.NotExposed(method, service);
    }

    public override ProxyShape ShapeOf(ServicePlan plan, ClassMethod[] intercepted) =>
        new(plan.Type, baseType, baseType, intercepted);

    public override ConstructorInfo ConstructorFor(ConstructorInfo real, RunnablePlan plan) =>
        plan.Proxies!.ConstructorFor(real);

    public override object Connect(object instance, object? wrapper, ObjectContext context, RunnablePlan plan) =>
        plan.Proxies!.Connect(proxy: instance, target: instance, context);
}
