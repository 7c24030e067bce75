namespace Interception;

/// <summary>Which of a class's woven methods are intercepted by their own hooks. The others need a proxy.</summary>
internal enum HookUse
{
    None,
    WhereNoSubclassCan,
    Everywhere,
}

/// <summary>Decides that, for one way of supplying a class.</summary>
internal static class HookUses
{
    /// <summary>The plan that uses hooks if the class asks for them, or if they spare it a problem that a proxy would have.</summary>
    public static ServicePlan BestPlan(ClassPlan plan, RegistrationShape registered)
    {
        if (WovenClass.Of(plan.Type) is not { } woven)
        {
            return PlanWith(HookUse.None);
        }

        // Hooks alone would leave such a class with nothing to attach it.
        if (registered.IsConstructedByType && !WovenClass.HasTwins(plan.Type) && PlanWith(HookUse.Everywhere).Proxy == ProxyKind.Woven)
        {
            return PlanWith(HookUse.None);
        }

        if (woven.PrefersHooks || registered.PrefersHooks)
        {
            return PlanWith(HookUse.Everywhere);
        }

        var byProxy = PlanWith(registered.IsConstructed ? HookUse.WhereNoSubclassCan : HookUse.None);
        if (byProxy.Problems.Count == plan.Problems.Count)
        {
            return byProxy;
        }

        var byHooks = PlanWith(HookUse.Everywhere);
        return byHooks.Problems.Count < byProxy.Problems.Count ? byHooks : byProxy;

        ServicePlan PlanWith(HookUse hooks) => new ServicePlanner(plan, registered with { Hooks = hooks }).Plan();
    }

    /// <summary>Whether the method's own hook is to intercept it.</summary>
    public static bool UsesHookOf(this RegistrationShape registered, ClassMethod method, Type real)
    {
        if (registered.Hooks == HookUse.None || !WovenType.HasHook(method.Info))
        {
            return false;
        }

        // A mock, or another library's class proxy, may answer from its override, and the hook would not be reached.
        var mayBeOverridden = registered.RuntimeType.IsSubclassOf(real);
        var subclassCan = method.IsOverridable || method.IsInterfaceOnly;
        return !subclassCan || (registered.Hooks == HookUse.Everywhere && !mayBeOverridden);
    }
}
