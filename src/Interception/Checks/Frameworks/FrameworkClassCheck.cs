namespace Interception;

/// <summary>Finds the marked classes that the framework would construct without the container.</summary>
internal sealed class FrameworkClassCheck(InterceptedContainer container)
{
    public const string OutsideContainer = "INT202";

    /// <summary>
    /// Registered by the web package when it supplies the marked classes that the framework asks for.
    /// </summary>
    public interface ISupplier;

    public List<InterceptionProblem> Find(List<Type> types)
    {
        var problems = new List<InterceptionProblem>();
        var ofApplication = types.GroupBy(type => type.Assembly).Where(group => Application.Owns(group.Key));
        var calls = new ConstructorCalls(ofApplication.SelectMany(group => group));
        foreach (var type in types)
        {
            if (FrameworkKind.Of(type) is { } kind && (kind.IsEntryPoint || MarkerSearch.IsMarked(type)))
            {
                problems.AddRange(CheckConstruction(type, kind, calls));
                problems.AddRange(kind.IsEntryPoint ? CheckControllerOnlyAttributes(type, kind) : []);
            }
        }

        return problems;
    }

    /// <summary>The problem with a class that the container does not construct, if it has markers.</summary>
    /// <param name="type">The class.</param>
    /// <param name="kind">What the framework takes it for.</param>
    /// <param name="isHandedOver">
    /// Whether the framework is given an object of it, which weaving would not reach.
    /// </param>
    public List<InterceptionProblem> CheckOutside(Type type, FrameworkKind kind, bool isHandedOver)
    {
        var fix = kind.IsAskedFor ? $"Register it as itself: services.{RegistrationOf(type)}" : kind.Fix;
        var offersWeaving = !isHandedOver && !kind.IsMadeWithNew && !WovenClass.HasTwins(type);
        fix = offersWeaving ? $"Put [Woven] on it. Or {char.ToLowerInvariant(fix[0])}{fix[1..]}" : fix;
        return Report(type, kind, $"the container does not construct this {kind.Name}", fix);
    }

    private List<InterceptionProblem> Report(Type type, FrameworkKind kind, string cause, string fix)
    {
        // A broad rule is meant for the container's services. But its guard must not miss a class that calls come in
        // through.
        var metadata = container.Planner.MetadataOf(type);
        var steps = MvcCheck.EntriesOf(metadata)
            .Where(entry => entry.Attribute is MarkerAttribute)
            .Distinct()
            .Select(entry => Step.Unplanned(entry, metadata))
            .Where(step =>
                step.Source.Origin != MetadataOrigin.Rule
                    || (kind.IsEntryPoint && (step.IsMandatory || kind.IsAskedFor)));
        var problems = new List<InterceptionProblem>();
        new Obstacle(OutsideContainer, cause, fix) { OffersOptOut = false }.Report(Names.Full(type), steps, problems);
        return problems;
    }

    private static bool IsAttribute(Type type) => type.IsSubclassOf(typeof(Attribute));

    private static string RegistrationOf(Type type)
    {
        var name = Names.Short(type);
        var commas = new string(',', Math.Max(0, type.GetGenericArguments().Length - 1));
        return type.IsGenericTypeDefinition
            ? $"AddTransient(typeof({name.Split('<')[0]}<{commas}>))"
            : $"AddTransient<{name}>()";
    }

    private IEnumerable<InterceptionProblem> CheckConstruction(Type type, FrameworkKind kind, ConstructorCalls calls)
    {
        if (IsMadeByContainer(type, kind))
        {
            return CheckSupplied(type, kind, calls).Concat(CheckClassGuards(type, kind));
        }

        return WovenClass.HasTwins(type) && !kind.IsMadeWithNew
            ? CheckHandMade(type, kind, calls).Concat(CheckClassGuards(type, kind))
            : CheckOutside(type, kind, isHandedOver: IsAttribute(type));
    }

    // The framework can also be handed an object, which no twin has attached. Whoever has chosen to weave the class may
    // want that one plain, unless it has a guard.
    private IEnumerable<InterceptionProblem> CheckHandMade(Type type, FrameworkKind kind, ConstructorCalls calls)
    {
        var problems = IsAttribute(type)
            ? Report(
                type,
                kind,
                $"the runtime constructs this {kind.Name} as an attribute, which makes a plain object",
                kind.Fix)
            : CheckConstructorCalls(type, kind, calls);
        return WovenClass.Of(type)!.PrefersWeaving
            ? problems.Select(problem => problem.IsFatal ? problem : problem.AsWarning())
            : problems;
    }

    private List<InterceptionProblem> CheckConstructorCalls(Type type, FrameworkKind kind, ConstructorCalls calls)
    {
        if (container.FactoryMayMake(type) || calls.Find(type) is not { } maker)
        {
            return [];
        }

        var cause =
            $"{GeneratedCode.WrittenNameOf(maker)} constructs this {kind.Name} with `new`, which makes a plain object";
        return Report(type, kind, cause, "Give the framework its type, or construct it with ActivatorUtilities");
    }

    private bool IsMadeByContainer(Type type, FrameworkKind kind)
    {
        var hasActivator = kind.Activator is not null
            && container.Adapter.Registrations.Any(other => other.DeclaredType.Name == kind.Activator);
        if (!kind.IsAskedFor && kind != FrameworkKind.Filter && !hasActivator)
        {
            return false;
        }

        if (!type.ContainsGenericParameters)
        {
            return container.CanSupply(type);
        }

        return (kind.IsAskedFor && container.CanSupply(typeof(ISupplier)))
            || container.Plan.Services.Any(plan => Types.Definition(plan.Type) == type);
    }

    // One that is supplied on demand would otherwise be checked when the first client connects.
    private IEnumerable<InterceptionProblem> CheckSupplied(Type type, FrameworkKind kind, ConstructorCalls calls)
    {
        var registration = type.ContainsGenericParameters ? null : container.Adapter.Find(type);
        if (registration is null
            || container.Adapter.Registrations.Contains(registration)
            || !container.Planner.IsRelevant(type))
        {
            return [];
        }

        var plan = container.Setup.PlanFor(type, new RegistrationShape(type, IsConstructed: true, [type]));
        var failures = container.BindLate(plan, registration, identity: null).Failures;
        return failures.Concat(WovenClass.HasTwins(type) ? CheckHandMade(type, kind, calls) : []);
    }

    // The framework can show a page or a component without calling any public method that the class declares.
    private IEnumerable<InterceptionProblem> CheckClassGuards(Type type, FrameworkKind kind)
    {
        if (kind != FrameworkKind.Page && (kind != FrameworkKind.Component || DeclaresEntryOfComponent(type)))
        {
            return [];
        }

        var (cause, fix) = kind == FrameworkKind.Page
            ? ("cannot run here: a request that matches no handler is answered with the page, "
                + "and no method of the model is called.",
                "Protect the page with [Authorize], and put the guard on its handlers or on the "
                + "services that they call.")
            : ("does not stop the component from rendering: it covers only the public methods that the class declares.",
                "Put the guard on an override of SetParametersAsync, or on the services that the component calls.");
        var metadata = container.Planner.MetadataOf(type);
        return
            from entry in metadata.Class.Metadata.InForce<MarkerAttribute>()
            where Mandatory.IsIn(metadata, entry)
            let stops = kind == FrameworkKind.Page && entry.Attribute is UseGuardAttribute
            select new InterceptionProblem(OutsideContainer, Names.Full(type), $"{entry} {cause}", fix)
            {
                IsFatal = stops,
                IsWarning = !stops,
            };
    }

    private bool DeclaresEntryOfComponent(Type type) =>
        container.Planner.MetadataOf(type).Methods.Any(method =>
            method is { Name: "SetParametersAsync", Method.LeftOutBecause: null });

    private IEnumerable<InterceptionProblem> CheckControllerOnlyAttributes(Type type, FrameworkKind kind) =>
        from entry in MvcCheck.EntriesOf(container.Planner.MetadataOf(type))
        let fix = FixIfControllerOnly(entry)
        where fix is not null
        let cause = $"{entry} works on a controller, and not on this {kind.Name}."
        select new InterceptionProblem(OutsideContainer, Names.Full(type), cause, fix) { IsFatal = true };

    // Either would leave the way open: the client would fill the parameter, or would not be asked to sign in.
    private static string? FixIfControllerOnly(MetadataEntry entry)
    {
        if (entry.Level == MetadataLevel.Parameter && MvcCheck.IsOfWebPackage(entry))
        {
            return "Take the parameter out, and read the value in the method.";
        }

        return MvcCheck.IsUnwrittenAuthorize(entry)
            ? "Write the attribute itself on the class, and keep the rule or the composite to controllers."
            : null;
    }
}
