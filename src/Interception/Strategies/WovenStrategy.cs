namespace Interception;

/// <summary>
/// There is no proxy: each woven method intercepts its own calls. The container constructs and hands out the class
/// itself, and only has to attach the object.
/// </summary>
internal sealed class WovenStrategy : Strategy
{
    public static WovenStrategy Instance { get; } = new();

    public override ProxyKind Kind => ProxyKind.Woven;

    public override string Name => "woven";

    public override bool WorksInPlace => true;

    // It is asked only about methods that are not woven, and gets those only where there can be no proxy.
    public override Reach ReachOf(MethodPlan method, ServiceFacts service)
    {
        var whyNoProxy = service.Registered.CanBeWrapped
            ? "an app with PublishAot or PublishTrimmed has no proxies"
            : "a framework constructs the object";
        return IsPackagesOwn(method)
            ? new Reach.LeftOut($"it is inherited from a package, and {whyNoProxy}")
            : MissedMethods.NotWoven(method, whyNoProxy);
    }

    // Nothing can weave such a method, so a marker for all methods does without it, as it does without those of the
    // platform.
    private static bool IsPackagesOwn(MethodPlan method) =>
        method.IsInheritedFromOtherAssembly
        && !Application.Owns(method.Method.DeclaringType!.Assembly)
        && Array.TrueForAll(method.Chain, step => step.CoversManyMethods && !step.IsMandatory);
}
