using System.Reflection;

namespace Interception;

/// <summary>
/// Warns of a method that another library's Castle proxy overrides and cannot run. Opening a class makes Castle
/// override all of them.
/// </summary>
internal sealed class CastleOverrideCheck : Check
{
    public override IEnumerable<InterceptionProblem> OfContainer(InterceptedContainer container) =>
        container.Adapter.Registrations.SelectMany(registration => Find(registration.DeclaredType));

    public override IEnumerable<InterceptionProblem> OfProduct(
        Type type, Registration registration, InterceptedContainer container) => Find(type);

    private static IEnumerable<InterceptionProblem> Find(Type type)
    {
        var real = CastleProxies.ProxiedClass(type);
        if (real == type)
        {
            return [];
        }

        return
            from method in MethodScanner.DeclaredBy(type)
            let overridden = method.GetBaseDefinition()
            where overridden.DeclaringType != type && !Framework.Owns(overridden.DeclaringType!)
            let fault = FaultOf(method)
            where fault is not null
            select new InterceptionProblem(
                ProblemIds.CastleCannotOverride,
                Names.Of(real, overridden),
                $"Castle's class proxy overrides this method and cannot {fault}, so a call of it may end the process. "
                + "The build step makes a marked class's methods virtual too.",
                "Move the class from Castle's proxy to [CastleInterceptor<T>], "
                + "leave the method out with an IProxyGenerationHook, or make it private.")
            { IsWarning = true };
    }

    private static string? FaultOf(MethodInfo method)
    {
        if (method.ReturnType.IsByRef)
        {
            return "return a reference";
        }

        var types = method.GetParameters().Select(MethodShapes.ValueTypeOf).Append(method.ReturnType);
        var found = types.FirstOrDefault(type =>
            type.IsPointer || (type.IsByRefLike && !CastleProxies.PassesRefStructs));
        return found is not null
            ? $"pass a {Names.Short(found)}"
            : null;
    }
}
