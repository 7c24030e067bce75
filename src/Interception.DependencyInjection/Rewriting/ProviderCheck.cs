namespace Interception.DependencyInjection;

/// <summary>Finds what works on Autofac and cannot on this container.</summary>
internal sealed class ProviderCheck : Check
{
    private const string AutofacPackage = "Interception.Autofac";

    private static readonly Obstacle OpenGeneric = new(
        ProblemIds.NeverReached,
        "Microsoft's container closes an open generic by itself, and so cannot be given a proxy for it",
        "Put [Woven] on the class, or register each of its closed forms");

    private static readonly Obstacle ProxyTypeRegistered = FinishedObjects.MadeFromProxyType;

    public override IEnumerable<InterceptionProblem> OfContainer(InterceptedContainer container)
    {
        var problems = new List<InterceptionProblem>();
        var constructed = container.Adapter.Registrations.Where(registration => registration.ProvidedBy == ProvidedBy.Type).ToList();
        foreach (var generic in constructed.Where(IsOpen).Concat(ClosedFormsInUse(constructed, container)).Select(found => found.DeclaredType).Distinct())
        {
            if (!WovenClass.HasTwins(generic) && container.Planner.ClassPlanOf(generic) is { } plan)
            {
                OpenGeneric.Report(Names.Full(Types.Definition(generic)), plan.Methods.SelectMany(method => method.Chain), problems);
            }
        }

        foreach (var proxy in constructed.Select(registration => ProxyType.Find(registration.DeclaredType)).OfType<ProxyType>())
        {
            problems.AddRange(container.Planner.Unmet(proxy.RealType, inForce: null, ProxyTypeRegistered));
        }

        return problems.Concat(container.Adapter.Registrations.Select(registration => registration.Class).Distinct().SelectMany(FeaturesOfAutofac));
    }

    private static bool IsOpen(Registration registration) => registration.DeclaredType.IsGenericTypeDefinition;

    // A rule may match a closed form and not the open class. The container says nothing when it closes one, but constructors show most.
    private static IEnumerable<Registration> ClosedFormsInUse(List<Registration> constructed, InterceptedContainer container)
    {
        if (container.Setup.Options.Rules.Count == 0)
        {
            return [];
        }

        return from user in constructed
               where !IsOpen(user) && !Framework.Owns(user.DeclaredType)
               let needs = new ConstructorNeeds(user, container.Adapter)
               from supplier in needs.Services.SelectMany(needs.SuppliersOf).OfType<DescribedService>()
               where supplier.Descriptor.ServiceType.IsGenericTypeDefinition
               select supplier;
    }

    // By name, so that Autofac is not loaded.
    private static IEnumerable<InterceptionProblem> FeaturesOfAutofac(Type type) =>
        from feature in Framework.Owns(type) ? [] : Types.Hierarchy(type).Concat(type.GetInterfaces())
        where feature.Namespace == AutofacPackage && feature.IsPublic && Framework.IsThisLibrary(feature)
        select new InterceptionProblem(
            ProblemIds.NeedsAutofac,
            Names.Full(type),
            $"It is a {Names.Short(feature)}, which does nothing on Microsoft's container: modules, lifecycle hooks and plug-ins need Autofac.",
            "Use an IHostedService in place of a hook and register a module's classes yourself, or set the app up with Autofac.");
}
