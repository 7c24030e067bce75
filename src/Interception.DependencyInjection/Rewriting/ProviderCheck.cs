namespace Interception.DependencyInjection;

/// <summary>
/// Finds the registrations that this container cannot serve: a proxy's type, and a class that needs one of Autofac's
/// features.
/// </summary>
internal sealed class ProviderCheck : Check
{
    private const string AutofacPackage = "Interception.Autofac";

    public override IEnumerable<InterceptionProblem> OfContainer(InterceptedContainer container)
    {
        var registrations = container.Adapter.Registrations;
        var proxyTypes = registrations.Where(registration => registration.ProvidedBy == ProvidedBy.Type)
            .Select(registration => ProxyType.Find(registration.DeclaredType))
            .OfType<ProxyType>();
        return
        [
            .. proxyTypes.SelectMany(proxy =>
                container.Planner.Unmet(proxy.RealType, inForce: null, FinishedObjects.MadeFromProxyType)),
            .. registrations.Select(registration => registration.Class).Distinct().SelectMany(FeaturesOfAutofac),
        ];
    }

    // By name, so that Autofac is not loaded.
    private static IEnumerable<InterceptionProblem> FeaturesOfAutofac(Type type) =>
        from feature in Framework.Owns(type) ? [] : Types.Levels(type)
        where feature.Namespace == AutofacPackage && feature.IsPublic && Framework.IsThisLibrary(feature)
        select new InterceptionProblem(
            ProblemIds.NeedsAutofac,
            Names.Full(type),
            $"It is a {Names.Short(feature)}, which does nothing on Microsoft's container: modules, "
            + "lifecycle hooks and plug-ins need Autofac.",
            "Use an IHostedService in place of a hook and register a module's classes yourself, "
            + "or set the app up with Autofac.");
}
